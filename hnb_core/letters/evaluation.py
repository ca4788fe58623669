"""Score the reader on labelled letters, with the indicators of section 7.2."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from hnb_core.engine.bounding.fields import EPSILON, logit_scale
from hnb_core.files.pixels import Scan
from hnb_core.letters.ink import NoInkError
from hnb_core.letters.posing import letter_problem
from hnb_core.letters.problem import LetterProblem
from hnb_core.letters.samples import Sample
from hnb_core.priors.classes import class_label
from hnb_core.priors.library import BOX_SIDE, SIDE, LibraryLike
from hnb_core.priors.shipped import candidate_libraries
from hnb_core.search import Search
from hnb_core.support.arrays import Array, bias_and_deviation
from hnb_core.support.boxes import Box, size_of
from hnb_core.support.errors import note
from hnb_core.support.parallel import Workers
from hnb_core.support.progress import Cancel, Progress

BETAS = (0.0, 0.5, 1.0)
UNREAD = ""
"""The class of the one solution that stands for a letter which could not be read."""
POSE_ERRORS = ("translation_bias", "translation_deviation", "scale_bias", "scale_deviation")


@dataclass(frozen=True)
class Outcome:
    """What the search made of one letter.

    `counts` holds, for each of `BETAS`, the number of solutions of each class.
    """

    counts: tuple[Counter[str], ...] = field(
        default_factory=lambda: tuple(Counter([UNREAD]) for _ in BETAS)
    )
    tau: float = 0.0
    pose_errors: tuple[float, ...] = ()
    error: str = ""

    @property
    def reading(self) -> str:
        """The class of the solution of greatest upper bound."""
        return next(iter(self.counts[-1]))


@dataclass(frozen=True)
class Evaluation:
    """The samples and their outcomes, in the same order."""

    samples: Sequence[Sample]
    outcomes: Sequence[Outcome]

    def confusion(self, beta: float) -> tuple[list[str], Array]:
        """Return the classes, and the number of solutions by true class (row) and found class."""
        found = [outcome.counts[BETAS.index(beta)] for outcome in self.outcomes]
        classes = sorted({sample.label for sample in self.samples}.union(*found))
        matrix = np.zeros((len(classes), len(classes)), int)
        for sample, counts in zip(self.samples, found, strict=True):
            for label, count in counts.items():
                matrix[classes.index(sample.label), classes.index(label)] += count
        return classes, matrix

    def performance(self, beta: float) -> float:
        """Return P_β: the share of the right class among the solutions that reach γ_β."""
        matrix = self.confusion(beta)[1]
        return float(matrix.trace() / matrix.sum())

    def misread(self) -> list[tuple[Sample, Outcome]]:
        """Return the letters whose best solution is of the wrong class, or that have none."""
        pairs = zip(self.samples, self.outcomes, strict=True)
        return [(sample, outcome) for sample, outcome in pairs if outcome.reading != sample.label]

    def as_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints. Means are over the letters that were read."""
        rows = [(o.counts[0].total(), o.tau, *o.pose_errors) for o in self.outcomes if not o.error]
        names = ("mean_solutions", "mean_tau", *POSE_ERRORS)
        means = np.mean(rows, axis=0).tolist() if rows else [None] * len(names)
        misread_in_any_case = [s for s, o in self.misread() if s.label.lower() != o.reading.lower()]
        return {
            "letters": len(self.samples),
            "unread": len(self.samples) - len(rows),
            **{f"P{beta:g}": self.performance(beta) for beta in BETAS},
            "P1_any_case": (len(self.samples) - len(misread_in_any_case)) / len(self.samples),
            **dict(zip(names, means, strict=True)),
        }


def evaluate(
    samples: Sequence[Sample],
    alphabet: str = "all",
    *,
    priors: LibraryLike = None,
    typeface: str = "auto",
    epsilon: float = EPSILON,
    max_cycles: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Evaluation:
    """Search for each sample's letter. One that cannot be read counts as wrong.

    Parameters
    ----------
    samples
        As from `load_samples`.
    alphabet, priors, typeface, epsilon
        As for `letter_problem`.
    max_cycles, **settings
        As for `Search.run` and `Search`.
    scheduler, progress, cancel
        As for `read_page`.
    """
    libraries = candidate_libraries(alphabet, typeface, priors)
    known = {class_label(label) for library in libraries.values() for label in library.labels}
    if unknown := [sample.label for sample in samples if sample.label not in known]:
        classes = " ".join(sorted(set(unknown)))
        note(f"{len(unknown):,} letters count as wrong, as no prior has their class: {classes}")
    logit_scale(epsilon)  # A bad ε is refused now, even if no letter reaches a search.
    own = None if priors is None else libraries[""]  # A cluster's workers cannot read the file.
    pose = partial(
        letter_problem, alphabet=alphabet, priors=own, typeface=typeface, epsilon=epsilon
    )
    work = partial(_outcome, pose, settings, max_cycles)
    return Evaluation(samples, Workers(scheduler, progress, cancel).map(work, samples))


def _outcome(
    pose: Callable[[Scan, Box], LetterProblem],
    settings: dict[str, Any],
    max_cycles: int | None,
    sample: Sample,
) -> Outcome:
    if sample.image is None:
        return Outcome(error=sample.error)
    try:
        problem = pose(sample.image, sample.box)
    except NoInkError as error:
        return Outcome(error=f"{sample.name}: {error}")
    result = Search(problem, **settings).run(max_cycles)
    solutions = result.solutions
    gamma, highest = max(s.lower for s in solutions), solutions[0].upper
    levels = [gamma + beta * (highest - gamma) for beta in BETAS[:-1]]  # each γ_β
    counts = [Counter(class_label(s.label) for s in solutions if s.upper >= x) for x in levels]
    errors = _pose_errors(problem, np.array([s.index for s in solutions]), sample.box)
    best = Counter([class_label(solutions[0].label)])
    return Outcome((*counts, best), result.tau, errors)


def _pose_errors(problem: LetterProblem, solutions: Array, box: Box) -> tuple[float, ...]:
    """Return `POSE_ERRORS`, in pixels and in percent, taking the labelled box as the truth."""
    templates, offsets = problem.placements(solutions)
    shapes = problem.shapes[templates]
    centres = problem.frame.to_input(offsets + shapes / 2)
    sizes = shapes * problem.frame.step * BOX_SIDE / SIDE
    translation = centres - np.add(box[:2], box[2:]) / 2
    return bias_and_deviation(translation) + bias_and_deviation(100 * (sizes / size_of(box) - 1))
