"""The names of the rules. Tests, proofs, coverage and findings all cite these."""

#: What the chips do, as docs/behaviour.md states it, and whether only parts with Test mode do it.
BEHAVIOUR = {
    "shift": False,
    "serial-out": False,
    "latch": False,
    "pulls": False,
    "wave-start": False,
    "stagger": False,
    "blank": False,
    "enter": True,
    "leave": True,
    "no-latch-on-entry": True,
    "detect": True,
    "program-in-test": True,
    "power-on": False,
    "undervoltage": False,
    "thermal": True,
    "thermal-in-test": True,
}

#: Each timing rule: what it measures, and what a host that breaks it should change.
TIMING = {
    "t_high": ("sclk high", "Keep sclk high for longer"),
    "t_low": ("sclk low", "Keep sclk low for longer"),
    "t_su_d": ("sdi change to edge", "Change sdi earlier, as sclk falls"),
    "t_h_d": ("edge to sdi change", "Hold sdi for longer after sclk rises"),
    "t_su_le": ("le change to edge", "Wait longer after changing le before sclk rises"),
    "t_h_le": ("edge to le change", "Wait longer after sclk rises before changing le"),
    "t_w_le": ("le high", "Make the le pulse longer"),
    "t_su_oe": ("oe_n change to edge", "Wait longer after changing oe_n before sclk rises"),
    "t_h_oe": ("edge to oe_n change", "Wait longer after sclk rises before changing oe_n"),
    "t_w_oe": ("oe_n low", "Keep oe_n low for longer, or drop the dimmest steps"),
    "t_w_detect": ("oe_n low in a detection", "Keep oe_n low for longer, so the currents settle"),
    "t_cascade": (
        "an edge, or a detection's end, to the next edge in a chain",
        "Slow sclk down, so that each chip's sdo reaches the next chip in time",
    ),
    "t_bypass": (
        "edge to edge with the latches open and the outputs enabled",
        "Lower le or raise oe_n while shifting, or slow sclk down",
    ),
}

#: Legal, but usually a mistake: what happened, and what to change.
WARNINGS = {
    "frame_length": (
        "le latched before the whole chain was shifted, so half-shifted data shows",
        "Pulse le once, after the last bit for the last chip",
    ),
    "clock_while_open": (
        "sclk rose with the latches open and the outputs enabled, so the LEDs show data in passing",
        "Lower le or raise oe_n while shifting",
    ),
    "near_miss": (
        "five edges began like a mode sequence and then matched neither",
        "Keep oe_n high for edges 3 to 5 and le low at edge 5, or rest sclk while oe_n pulses",
    ),
    "short_detect": (
        "in Test mode oe_n was low for only one or two edges, so nothing was detected",
        "Give at least three edges while oe_n is low",
    ),
    "detect_unlit": (
        "a detection ran with no output on, so it reads all zeros",
        "Latch a 1 for each LED to be tested before detecting",
    ),
    "left_in_test_mode": (
        "the run ended in Test mode",
        "Send all five edges of the sequence that returns to Normal mode",
    ),
    "test_mode_supply": (
        "Test mode was used on a supply at which its timing is not specified",
        "Raise the supply for the test",
    ),
    "never_enabled": (
        "data was latched but oe_n was never low, so nothing lit",
        "Drive oe_n low: left open, it is pulled high",
    ),
    "enabled_before_latch": (
        "oe_n was low before the first latch, and this part promises no power-on reset",
        "Keep oe_n high until the first frame is latched",
    ),
}

#: Errors beside the timing rules, in the same form.
ERRORS = {
    "unknown_level": (
        "a pin was X or Z after the host began to drive",
        "Reset the register that drives it, and look for a second driver",
    ),
    "sdo_mismatch": (
        "the recorded sdo is not what this chain would give",
        "Check the part, the length of the chain, and that sdo comes from its last chip",
    ),
}

#: Every rule that the checker knows.
HOST_RULES = {**TIMING, **ERRORS, **WARNINGS}
