"""What the Letter tab says of a letter: its leading classes, who gains where, and a verdict."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgb

from hnb_core.analysis.explain import evidence_difference
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.results import DOUBTFUL, UNSURE, EvidenceTerms
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.problems.fit import POOR_FIT
from hnb_core.problems.shapes import cut
from hnb_core.search.ranking import Reading, readings
from hnb_core.support.arrays import Array
from hnb_core.support.wording import counted
from hnb_viewer.common.style import AGAINST, FOR, prior_over_input
from hnb_viewer.inspector.pictures import CloseUp, close_up, to_bytes

CARDS = 4
_INK_SHADE = 0.16  # The ink is this dark behind the gains, so that they can be placed on it.
_MIN_FULL_GAIN = 1.0  # nats in a pixel. If all gains are smaller, none gets the full colour.


class ClassCard(NamedTuple):
    """The terms of a class's score, and an RGB picture of its best prior on the letter's ink."""

    terms: EvidenceTerms
    picture: Array


class Gains(NamedTuple):
    """Where the pixels speak for a letter's class, and where for the best other one.

    `lead` is the first less the second, for each term. The picture shows only the pixels' term.
    """

    picture: Array
    rival: str
    lead: EvidenceTerms


@dataclass(frozen=True, eq=False)
class LetterDetail:
    """All that the panel shows of the selected letter."""

    close_up: CloseUp
    cards: list[ClassCard]
    gains: Gains | None
    verdict: str


def letter_detail(page: EditablePage, index: int) -> LetterDetail:
    """Rank a letter's classes. Its own has a card if it has a prior, however low it ranks."""
    letter, problem = page.letters[index], page.problem(index)
    ranked = list(islice(readings(problem), CARDS))
    own = next((reading for reading in ranked if reading.label == letter.label), None)
    if own is None and letter.label in problem.classes:
        own = ranked[-1] = _best_of_class(problem, letter.label)
    cards = _cards(page.state, letter, problem, ranked)
    gains = _gains(problem, ranked, cards, ranked.index(own)) if own and len(ranked) > 1 else None
    return LetterDetail(close_up(page, index), cards, gains, verdict(letter, ranked[0].label))


def verdict(letter: EditableLetter, best: str) -> str:
    """Say how far a letter's label can be trusted, given the class with the best score.

    No search chose the label, and the best class may be wrong, so this never speaks of a proof.
    Nor does it speak of a large lead if the letter is in doubt all the same.
    """
    differs = f" “{best}” has the best score." if best != letter.label else ""
    if letter.confirmed:
        return f"Confirmed by you.{differs}"
    grade = "Doubtful: " if letter.doubt >= DOUBTFUL else "Unsure: " * (letter.doubt >= UNSURE)
    said = (
        f"{grade}{'doubt' if grade else 'Doubt'} {letter.doubt:.2f}, fit {max(letter.fit, 0):.2f}."
    )
    if differs:
        said += " The label is the transcription's." * letter.transcribed + differs
    elif letter.fit < POOR_FIT:
        said += " No prior fits well."
    elif not grade:
        said += f" {_lead(letter)}"
    elif letter.rival:
        said += f" It may be “{letter.rival}”, or badly cut."
    return said + " Check its label and mask." * (letter.doubt >= DOUBTFUL)


def prior_on_ink(problem: LetterProblem, hypothesis: int) -> Array:
    """Return RGB bytes: orange for the prior alone, grey for the ink alone, white for both."""
    start, rates = problem.support(hypothesis)[0], problem.scale.rates
    prior = cut(rates(problem.patches(hypothesis)[1]), -start, problem.field.shape - start, 0)
    return prior_over_input(prior, rates(problem.field))


def _gains(
    problem: LetterProblem, ranked: list[Reading], cards: list[ClassCard], own: int
) -> Gains:
    other = int(own == 0)
    gain, start = evidence_difference(problem, ranked[own].hypothesis, ranked[other].hypothesis)
    ink = cut(problem.scale.rates(problem.field), start, start + gain.shape, 0)[..., None]
    share = np.clip(np.abs(gain) / max(np.abs(gain).max(), _MIN_FULL_GAIN), 0, 1)[..., None]
    colours = np.where(gain[..., None] > 0, to_rgb(FOR), to_rgb(AGAINST))
    picture = to_bytes(share * colours + (1 - share) * (1 - _INK_SHADE * ink))
    (label, pixels, outline), (rival, rival_pixels, rival_outline) = (
        cards[place].terms for place in (own, other)
    )
    return Gains(
        picture, rival, EvidenceTerms(label, pixels - rival_pixels, outline - rival_outline)
    )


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
    pictures = (prior_on_ink(problem, reading.hypothesis) for reading in ranked)
    return list(map(ClassCard, terms, pictures))
