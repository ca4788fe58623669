"""The error that all bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line and names the cause."""
