"""The rows of `Modes`, for code that does not yet ask its part."""

from .traits import Detector, Mode, Modes, Step

__all__ = ["DETECT_EDGES", "ENTER", "LEAD_IN", "LEAVE", "OE_PULSE", "Mode", "Step"]

ENTER, LEAVE = Modes().enter, Modes().leave
LEAD_IN, OE_PULSE = Modes().lead_in, Modes().oe_pulse
DETECT_EDGES = Detector().edges
