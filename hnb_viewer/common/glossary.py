"""The terms that the widgets write on screen, each explained once."""

import re
from typing import NamedTuple


class Term(NamedTuple):
    name: str
    pattern: str  # a regular expression for the ways in which it is written, in either case
    meaning: str


# Where two patterns match at one place, the earlier term is taken.
GLOSSARY = (
    Term(
        "Bernoulli field (BF)",
        r"BFs?|Bernoulli fields?|P\(shape\)|chances p|white is shape",
        "A picture that gives each pixel its chance of belonging to a shape: 0 is black, and 1 is "
        "white. The input BF is made from the image.",
    ),
    Term(
        "Hypothesis",
        r"hypothes[ie]s|\(-?\d+(?:,\s-?\d+)+\)",
        "One possible answer: a class of shape at a pose. In a name such as A (64, 40), the "
        "numbers are the row and the column of its top left corner.",
    ),
    Term("Class", "class(?:es)?", "A kind of shape, such as the letter A, at whatever pose."),
    Term("Pose", "poses?", "A shape's place (its offset), size (its scaling), rotation and shear."),
    Term("Offset", "offsets?|all places", "Where a prior lies in the input."),
    Term("Scaling", "scalings?", "One of the sizes at which a prior is tried."),
    Term("Prior", "priors?", "What a hypothesis expects to see: a Bernoulli field of its shape."),
    Term(
        "Evidence",
        "evidence",
        "How well a hypothesis explains the input. The greatest wins. It takes every pixel to "
        "compute, so the search bounds it instead.",
    ),
    Term(
        "Nats",
        "nats?",
        "The unit of evidence, which is a natural logarithm of a probability. One nat more is "
        "e ≈ 2.7 times as likely.",
    ),
    Term(
        "Bounds",
        "(?:(?:lower|upper) )?bound(?:s|ed)?|upper(?= −|$)",
        "The evidence is at least the lower bound, and at most the upper bound.",
    ),
    Term(
        "γ (gamma)",
        "γ",
        "The greatest lower bound so far. The winner has at least this much evidence, so "
        "whatever has its upper bound below γ cannot win.",
    ),
    Term(
        "τ (tau)",
        "(?:work )?τ",
        "The work so far: the pairs of bounds computed, divided by the number of hypotheses.",
    ),
    Term(
        "Margin",
        "margins?",
        "The upper bound less the lower bound: how loosely the evidence is known so far. The cell "
        "of widest margin is the next of its hypothesis to be split.",
    ),
    Term(
        "Cell",
        "cells?|partitions?",
        "A box of pixels that is bounded as a whole. A hypothesis starts as one cell, and its "
        "cells together are its partition.",
    ),
    Term(
        "Cycle",
        "cycles?",
        "One step of the search: choose what to refine, split it, bound the parts, raise γ, and "
        "discard what falls below γ.",
    ),
    Term(
        "Refine",
        "refine[ds]?|just (?:chosen|split)",
        "To split a cell, or a group, and bound its parts, which tightens the bounds. Each cycle "
        "chooses one hypothesis, or class, to refine.",
    ),
    Term("Active", "active", "Still able to win: its upper bound is at least γ."),
    Term(
        "Discarded",
        "discard(?:s|ed)?|just fell|grey: out",
        "Proved unable to win, as its upper bound is below γ. The search leaves it alone.",
    ),
    Term("Leader", "leader", "The one with the greatest lower bound so far. It may still lose."),
    Term(
        "Potential",
        "potential",
        "How far the active upper bounds reach above γ, added up: a measure of the work left.",
    ),
    Term(
        "FoAM",
        "FoAM",
        "The focus of attention mechanism, which chooses where each cycle is spent.",
    ),
    Term(
        "Semidiscrete shape",
        "semidiscrete(?: shape)?|share of shape|either will do",
        "The segmentation behind the upper bound. It says how much of each cell is shape, as a "
        "grey, but not where in the cell. It sharpens as cells are split.",
    ),
    Term(
        "Discrete shape",
        "discrete(?: shape)?|all or nothing",
        "The segmentation behind the lower bound. Each cell is all shape (white) or all "
        "background (black), so it starts plain, and sharpens as cells are split.",
    ),
    Term("Segmentation", "segmentation", "The pixels that input and prior together call shape."),
    Term(
        "Edge in the input",
        "edge in the input",
        "The outline of the part of the input that this hypothesis lies over.",
    ),
    Term(
        "Logit δ",
        "logits?|δ[fH]?",
        "A chance p as log(p / (1 − p)): above 0 for shape, and below for background. δf is the "
        "input's, and δH the prior's.",
    ),
    Term(
        "Summary",
        "(?:m-|mean-)?summar(?:y|ies)",
        "The few numbers that a cell's bounds are made from: the total of its logits, and how "
        "many of them are at most each of 2m + 1 thresholds.",
    ),
    Term("Inverse LCDF", "(?:inverse )?LCDFs?", "A cell's logits, sorted from least to greatest."),
    Term("Group", "groups?", "A set of one prior's poses, with one upper bound for them all."),
    Term("Envelope", "envelope", "One prior that allows whatever any pose of a group allows."),
    Term(
        "Dilated input",
        "dilated(?: input)?",
        "The input, smeared over all of a group's offsets, so that it suits each of them.",
    ),
    Term(
        "Doubt of a letter",
        r"doubt of a letter|doubt(?= \d)|doubtful|unsure|(?<=\d\s)sure",
        "From 0 to 1. It rises with a poor fit and with a close runner-up. A letter is unsure from "
        "0.05, and doubtful from 0.2.",
    ),
    Term(
        "Fit",
        r"fit(?= \d|$)|(?<=poor )fit|fit(?= is poor)",
        "How well a prior matches the shape or the letter that the input shows at its place: 1 is "
        "perfect, and 0 is no better than nothing there.",
    ),
    Term(
        "Score",
        "score",
        "What a letter's classes are ranked by, in nats: the evidence, less a cost for an outline "
        "or a place that differs from the prior's.",
    ),
    Term("Unread ink", r"unread\sink", "Ink of the text that belongs to no letter."),
    Term(
        "A sort",
        r"(?:a|the|its|into|named|\d+) sorts?",  # the noun, and not what Theorem 2 does
        "One form of a character in a book's type, gathered by its shape.",
    ),
    Term("Impression", "impressions?", "One place where a sort was printed."),
)
_PATTERN = re.compile(
    "|".join(rf"(?<!\w)({term.pattern})(?!\w)" for term in GLOSSARY), re.IGNORECASE
)


def terms_in(text: str, near: int = 0) -> list[Term]:
    """Return the terms that a text uses, those first that are nearest to one of its characters."""
    matches = sorted(_PATTERN.finditer(text), key=lambda m: max(m.start() - near, near - m.end()))
    return list(dict.fromkeys(GLOSSARY[(match.lastindex or 0) - 1] for match in matches))
