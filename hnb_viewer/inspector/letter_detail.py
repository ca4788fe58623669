"""What the Letter tab says of a letter: its leading classes, its shapes and a verdict."""

import sys
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from hnb_core import Search
from hnb_core.letters.fit import POOR_FIT
from hnb_core.letters.problem import LetterProblem
from hnb_core.letters.runners_up import Reading, readings
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.results import DOUBTFUL, EvidenceTerms
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.support.arrays import Array
from hnb_viewer.common.letter_figures import overlay
from hnb_viewer.common.style import counted
from hnb_viewer.inspector.pictures import CloseUp, close_up, to_bytes

CARDS = 4


class ClassCard(NamedTuple):
    """The terms of a class's score, and an RGB picture of its best prior on the letter's field."""

    terms: EvidenceTerms
    picture: Array


@dataclass(frozen=True, eq=False)
class LetterDetail:
    """All that the panel shows of the selected letter. The shapes are grey levels."""

    close_up: CloseUp
    cards: list[ClassCard]
    discrete: Array
    semidiscrete: Array
    verdict: str


def letter_detail(page: EditablePage, index: int) -> LetterDetail:
    """Rank a letter's classes. Its own has a card if it has a prior, however low it ranks."""
    letter, problem = page.letters[index], page.problem(index)
    ranked = list(islice(readings(problem), CARDS))
    own = next((reading for reading in ranked if reading.label == letter.label), None)
    if own is None and letter.label in problem.classes:
        own = ranked[-1] = _best_of_class(problem, letter.label)
    search, shown = Search(problem), own or ranked[0]
    if shown is ranked[0]:
        search.run()
    else:  # The search would discard this hypothesis while it still had only a few large cells.
        search.exhaust(shown.hypothesis, sys.maxsize)
    cells = search.partition(shown.hypothesis)
    return LetterDetail(
        close_up(page, index),
        _cards(page.state, letter, problem, ranked),
        to_bytes(cells.discrete[cells.cells]),
        to_bytes(cells.semidiscrete[cells.cells]),
        verdict(letter, ranked[0].label),
    )


def verdict(letter: EditableLetter, best: str) -> str:
    """Say how far a letter's label can be trusted, given the class with the best score.

    No search chose the label, and the best class may be wrong, so this never speaks of a proof.
    """
    differs = f" “{best}” has the best score." if best != letter.label else ""
    if letter.confirmed:
        return f"Confirmed by you.{differs}"
    said = f"Doubt {letter.doubt:.2f}, fit {max(letter.fit, 0):.2f}."
    if differs:
        said += " The label is the transcription's." * letter.transcribed + differs
    else:
        said += " No prior fits well." * (letter.fit < POOR_FIT) + f" {_lead(letter)}"
    return said + " Check its label and mask." * (letter.doubt >= DOUBTFUL)


def _lead(letter: EditableLetter) -> str:
    if not letter.rival:
        return "No other class was tried."
    nats = counted(round(letter.gap), "nat") if letter.gap >= 1 else "under a nat"
    return f"Its score is {nats} ahead of “{letter.rival}”."


def _best_of_class(problem: LetterProblem, label: str) -> Reading:
    classes = problem.class_of(np.arange(len(problem)))
    members = np.flatnonzero(classes == problem.classes.index(label))
    evidence = problem.evidence(members)
    return Reading(label, int(members[evidence.argmax()]), float(evidence.max()))


def _cards(
    state: PageState, letter: EditableLetter, problem: LetterProblem, ranked: list[Reading]
) -> list[ClassCard]:
    # The letter's own label and runners-up may be in another order, or from earlier priors.
    best, *others = ((reading.label, reading.evidence) for reading in ranked)
    as_ranked = replace(letter, label=best[0], runners_up=tuple(others))
    terms = state.require_reader().terms(as_ranked, state.text_lines[letter.line])
    pictures = (to_bytes(overlay(problem, reading.hypothesis)) for reading in ranked)
    return list(map(ClassCard, terms, pictures))
