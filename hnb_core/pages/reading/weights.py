"""The weights by which the page reader sets outline, place and context against the pixels."""

from dataclasses import dataclass


@dataclass(slots=True)
class Weights:
    """Costs in units of fit: as shares of the perfect evidence of a letter of the usual size.

    Pixels are far from independent, so these are not probabilities. They were tuned for the share
    of letters read, on the books that the benchmark does not hold out. Each was then set to 0 in
    turn, and was kept only if some real or generated print was read worse without it.
    tests/core/pages/reading/test_weights.py has a case for each.
    """

    # The outline's term of a prior
    directions: float = 1.4  # times 1 less the cosine between the two outlines' directions
    proportions: float = 0.3  # times the squared difference of the log aspects
    position: float = 1.6  # times the squared x-heights by which the top or the bottom is off
    rarity: float = 0.022  # for a class that is less frequent by a factor of e
    lost_dot: float = 0.07  # for a font's i without its dot, which any bare stem resembles
    other_typeface: float = 0.12  # than the path gave the letter
    other_kind: float = 0.15  # of class than the path gave it: lower, upper, digits, punctuation

    # A path through a line
    ink_bonus: float = 0.15  # for each letter's worth of ink that is read, however poorly
    letter: float = 0.03  # for each letter, so that r and n do not beat m
    cut: float = 0.14  # for each x-height of ink that is cut through
    gap: float = 0.3  # for each x-height of gap within a letter
    dot_bonus: float = 0.08  # for a letter that takes in a dot, so that m does not beat i and n
    line_end_bonus: float = 0.04  # for punctuation there, so that a hyphen is not a letter
    kind_change: float = 1.0  # times the tables in `context`
    typeface_change: float = 0.06  # from one letter to the next

    # A self-trained prior
    few_members: float = 0.2  # over their number: an average of few letters flatters each of them


WEIGHTS = Weights()
