"""Counts, as they are written in messages."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write "1 cell" or "1,024 cells"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def and_more(others: int, separator: str = " ") -> str:
    """Write the end of a list that leaves some out, " and 3 more", or "" if it leaves out none."""
    return f"{separator}and {others:,} more" if others > 0 else ""
