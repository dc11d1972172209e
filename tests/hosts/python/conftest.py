import pytest

GPIO = """
import time
import RPi.GPIO as GPIO
GPIO.setmode(GPIO.BCM)
GPIO.setup([2, 3, 4], GPIO.OUT)

def show(value):
    for place in reversed(range(16)):
        GPIO.output([2, 3, 3], [value >> place & 1, 1, 0])
    GPIO.output([4, 4], [1, 0])
"""


@pytest.fixture
def driver(write, outcome):
    """Runs code that has `time`, `GPIO` and `show(value)`. Its first line is line 11."""

    def run(code, duration=None, *, pins=None, **options):
        pins = {"sdi": 2, "sclk": 3, "le": 4, **(pins or {})}
        return outcome(write(GPIO, code), pins, duration, **options)

    return run
