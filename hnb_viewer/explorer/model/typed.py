"""Read what a user types, in the window or on the command line."""

from hnb_core.support.errors import InputError


def parse_numbers(text: str) -> list[float]:
    """Parse a list such as ``0.96,1,1.04``."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{text!r} is not a list of numbers, separated by commas") from None
