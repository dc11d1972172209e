"""A bit-banging driver for a chain of A6279s.

On a Raspberry Pi:

    import RPi.GPIO as GPIO

    GPIO.setmode(GPIO.BCM)
    LedDriver(GPIO, chips=2).show(0xC0DE0001)
"""

import time

SDI, SCLK, LE, OE_N, SDO = 10, 11, 8, 25, 9


class LedDriver:
    """`gpio` is RPi.GPIO or acts like it. Each of its calls must take 50 ns or more."""

    def __init__(self, gpio, chips=1, sleep=time.sleep):
        self.gpio, self.sleep = gpio, sleep
        self.width = 16 * chips
        self.pattern = 0
        for pin, level in (SDI, 0), (SCLK, 0), (LE, 0), (OE_N, 1):
            gpio.setup(pin, gpio.OUT, initial=level)
        gpio.setup(SDO, gpio.IN)

    def show(self, pattern):
        """Light the LEDs whose bits are set."""
        self.pattern = pattern
        self._write(pattern)
        self.gpio.output(OE_N, 0)

    def flash(self, seconds):
        """Light the pattern for this long, and leave the LEDs dark. The least is 1.2 µs."""
        self.gpio.output(OE_N, 0)
        self.sleep(seconds)
        self.gpio.output(OE_N, 1)

    def find_open_leds(self):
        """Test every LED, show the pattern again, and return the numbers of the open ones."""
        self._write((1 << self.width) - 1)  # Only a lit LED can be tested.
        self._change_mode(to_test=True)
        self.gpio.output(OE_N, 0)
        for _ in range(3):
            self._clock()
        self.sleep(2e-6)
        self.gpio.output(OE_N, 1)
        found = []
        for led in reversed(range(self.width)):
            if not self.gpio.input(SDO):  # The top bit is there before any edge.
                found.append(led)
            self._clock()
        self._change_mode(to_test=False)
        self.show(self.pattern)
        return sorted(found)

    def _write(self, value):
        for place in reversed(range(self.width)):
            self.gpio.output(SDI, value >> place & 1)
            self._clock()
        self.gpio.output(LE, 1)
        self.gpio.output(LE, 0)

    def _change_mode(self, to_test):
        for oe_n, le in (1, 0), (0, 0), (1, 0), (1, int(to_test)), (1, 0):
            self.gpio.output(OE_N, oe_n)
            self.gpio.output(LE, le)
            self._clock()

    def _clock(self):
        self.gpio.output(SCLK, 1)
        self.gpio.output(SCLK, 0)
