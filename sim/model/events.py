"""The events between which the timing rules measure, and what a chain tells its checker."""

from enum import IntEnum, auto
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from .stretch import Stretch

#: Indices into `PINS`.
SDI, SCLK, LE, OE_N = range(4)


class Event(IntEnum):
    """A change of a pin. An edge and a rise of `oe_n` are told apart by what they do."""

    SDI_CHANGE = auto()
    EDGE = auto()
    #: An edge with the latches open and the outputs enabled.
    BYPASS_EDGE = auto()
    SCLK_FALL = auto()
    LE_RISE = auto()
    LE_FALL = auto()
    OE_FALL = auto()
    OE_RISE = auto()
    DETECTION_END = auto()
    #: The end of the short `oe_n` pulse of a mode sequence.
    SEQUENCE_PULSE_END = auto()


class Watcher(Protocol):
    """Each call comes just after the chain has taken the change."""

    def on_change(self, pin: int, level: int, first: bool) -> None:
        """A pin changed, or if `first`, has its first known level."""

    def on_unknown(self, pin: int) -> None:
        """`sclk`, `le` or `oe_n` became X, or Z with no pull."""

    def on_fault(self) -> None:
        """A supply or a temperature changed."""

    def on_sdo(self, level: int) -> None:
        """The recorded `sdo` changed."""

    def on_stretch(self, stretch: "Stretch") -> None:
        """A plain stretch of a trace was taken in bulk."""
