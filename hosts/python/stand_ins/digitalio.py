"""CircuitPython's `digitalio`."""

from enum import Enum

from ..clock import clock
from ..failures import others
from ..lines import Line
from .microcontroller import Pin, PinUser

__getattr__ = others("digitalio")

#: The lines that have been given to a `DigitalInOut`.
claimed: set[Line] = set()


class Direction(Enum):
    INPUT = "input"
    OUTPUT = "output"


class DriveMode(Enum):
    PUSH_PULL = "push-pull"
    OPEN_DRAIN = "open drain"


class Pull(Enum):
    DOWN = 0
    UP = 1


class DigitalInOut(PinUser):
    def __init__(self, pin: Pin) -> None:
        self._line = self._line_of(pin)
        claimed.add(self._line)
        self.switch_to_input()

    def switch_to_output(
        self, value: object = False, drive_mode: DriveMode = DriveMode.PUSH_PULL
    ) -> None:
        self._check()
        clock.call()
        self._line.make_output(bool(value), open_drain=drive_mode is DriveMode.OPEN_DRAIN)

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self._check()
        clock.call()
        self._line.make_input(None if pull is None else pull.value)

    @property
    def direction(self) -> Direction:
        return Direction.OUTPUT if self._line.is_output else Direction.INPUT

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if Direction(direction) is Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def value(self) -> bool:
        self._check()
        return bool(self._line.read())

    @value.setter
    def value(self, value: object) -> None:
        self._only_as(Direction.OUTPUT, "Cannot set value")
        clock.call()
        self._line.write(value)

    @property
    def drive_mode(self) -> DriveMode:
        self._only_as(Direction.OUTPUT, "Drive mode not used")
        return DriveMode.OPEN_DRAIN if self._line.open_drain else DriveMode.PUSH_PULL

    @drive_mode.setter
    def drive_mode(self, drive_mode: DriveMode) -> None:
        self._only_as(Direction.OUTPUT, "Drive mode not used")
        self.switch_to_output(self._line.value, drive_mode)

    @property
    def pull(self) -> Pull | None:
        self._only_as(Direction.INPUT, "Pull not used")
        return None if self._line.pull is None else Pull(self._line.pull)

    @pull.setter
    def pull(self, pull: Pull | None) -> None:
        self._only_as(Direction.INPUT, "Pull not used")
        self.switch_to_input(pull)

    def _only_as(self, direction: Direction, refusal: str) -> None:
        self._check()
        if self.direction is not direction:
            raise AttributeError(f"{refusal} when direction is {self.direction.value}.")

    def _release(self) -> None:
        self._line.release()
