"""The one exception that means "this cannot be done as asked"."""


class InputError(ValueError):
    """Bad input or a missing tool. The message is one line that names the cause and the way out."""
