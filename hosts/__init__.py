"""A user's controller, firmware or script, run against the chip: a folder for each kind."""

__all__: list[str] = []
