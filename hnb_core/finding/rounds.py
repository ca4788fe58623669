"""Find every occurrence: prove the best hypothesis, make its mask background, and search again."""

import dataclasses
import math
import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from hnb_core.files.atomic import atomic_path
from hnb_core.files.tables import write_csv
from hnb_core.finding.faint import faint_places
from hnb_core.problems.base import Problem
from hnb_core.problems.caveats import about_fit, about_outlier, about_priors
from hnb_core.problems.fit import POOR_FIT
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search import Search
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import LowMemoryError
from hnb_core.support.progress import Cancel, Progress, report
from hnb_core.support.remedies import flag
from hnb_core.support.wording import counted
from hnb_core.trace.result import Result, Solution

_FIRST_CYCLES, _MAX_CYCLES_BETWEEN_CHECKS = 512, 100_000
_MAX_TIES = 16  # that `find_best` looks through. A large blot has ties without end.


@dataclass(frozen=True)
class Hit(Solution):
    """A solution that was found, with its exact evidence, and the round that found it, from 0.

    `centre` and `area` are those of its mask, in pixels of the input.
    """

    evidence: float = 0.0
    fit: float = 0.0
    caveat: str = ""
    round: int = 0
    centre: list[float] = dataclasses.field(default_factory=list)
    area: int = 0


class Found:
    """What `find_all` found.

    Attributes
    ----------
    solutions : list of Hit
        In the order found, which is by descending evidence.
    labels : array of int
        At the size of the input: 0 on the ground, and i + 1 on ``solutions[i]``.
    passed_over : list of Hit
        The winners of the rounds that fitted too poorly to count.
    faint : list
        The centres of patches of a prior's size that the field shows too faintly to be found.
    rounds : int
        How many searches had a winner.
    complete : bool
        Whether the last search proved that nothing is left. It is false if `most` ended them, or
        if memory ran low.
    """

    def __init__(self, problem: ShapeProblem) -> None:
        self.problem, self.rounds, self.complete = problem, 0, False
        self.is_best_only = False  # whether it holds the winner of one search, whatever its fit
        self.solutions: list[Hit] = []
        self.passed_over: list[Hit] = []
        self.faint: list[list[int]] = []
        self.ties: list[int] = []  # of each round: the other hypotheses with its winner's evidence
        self.low_memory = ""  # the message, if that ended the rounds
        self._masks: list[Array] = []  # of each round's winner: its pixels of the field, one a row

    @property
    def labels(self) -> Array:
        dtype = np.uint16 if len(self.solutions) < 2**16 else np.uint32
        labels = np.zeros(self.problem.field.shape, dtype)
        for number, hit in reversed(list(enumerate(self.solutions, 1))):  # The first keeps a pixel.
            labels[tuple(self._masks[hit.round].T)] = number
        return self.problem.over_input(labels)

    @property
    def caveat(self) -> str:
        """The reasons not to take this for all that there is, or ""."""
        return " ".join(self.caveat_lines())

    def caveat_lines(self) -> list[str]:
        said = list(about_priors(self.problem.priors, self.problem.coloured))
        if not self.rounds:
            said += about_fit(0)
        if self.passed_over:
            has_overhang = any(self.problem.frame.origin)
            said.append(
                f"Places passed over for a poor fit: {len(self.passed_over):,}. For objects that "
                f"touch, narrow the sizes and lower the least fit{flag('least_fit')}. For others, "
                "try more sizes, scales and angles"
                + ("." if has_overhang else f", or an overhang{flag('overhang')}.")
            )
        if self.faint:
            said.append(
                f"Patches too faint to count: {len(self.faint):,}, the first at "
                f"{tuple(self.faint[0])}. To count them, allow faint shapes{flag('faint')}."
            )
        if doubted := [i for i, hit in enumerate(self.solutions, 1) if hit.caveat]:
            first = self.solutions[doubted[0] - 1].caveat
            said.append(f"Shapes with a caveat: {len(doubted):,}. Number {doubted[0]}: {first}")
        if self.low_memory:
            said.append(f"There may be more: memory ran low, and {self.low_memory}.")
        elif not self.complete:
            said.append("There may be more: the search stopped at the most that was asked for.")
        return said

    def search(self, round: int) -> Search:
        """Return the search of a round at cycle 0. A solution's is ``search(solution.round)``."""
        if not 0 <= round <= self.rounds:
            raise InputError(f"the rounds run from 0 to {self.rounds}, not {round}")
        field = self.problem.field.copy()
        for mask in self._masks[:round]:
            field[tuple(mask.T)] = -self.problem.scale.top
        return Search(self.problem.with_field(field), by="class")

    def hit_at(self, pixel: Array) -> Hit | None:
        """Return the first winner, passed over or not, whose mask holds a pixel of the input."""
        place = pixel - self.problem.frame.origin
        hits = (*self.solutions, *self.passed_over)
        return next((h for h in hits if (self._masks[h.round] == place).all(1).any()), None)

    def add(
        self, problem: ShapeProblem, result: Result, fit: float, counts: bool, caveat: str
    ) -> Hit:
        """Record the winner of the next round, which searched `problem`."""
        best = result.best
        evidence = problem.evidence_of(best.index)
        self._masks.append(np.transpose(problem.mask_pixels(best.index)))
        pixels = self._masks[-1] + problem.frame.origin
        pixels = pixels[((pixels >= 0) & (pixels < problem.frame.shape)).all(axis=1)]
        centre = np.mean(pixels if len(pixels) else [best.offset], axis=0).round(1).tolist()
        hit = Hit(**vars(best), evidence=evidence, fit=fit, caveat=caveat, round=self.rounds)
        hit = replace(hit, centre=centre, area=len(pixels))
        (self.solutions if counts else self.passed_over).append(hit)
        self.ties.append(len(result.indices) - 1 if result.status == "indistinguishable" else 0)
        self.rounds += 1
        return hit

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """Return the header and the rows of ``found.csv``."""
        axes = range(self.problem.field.ndim)
        tilted = any(hit.angles for hit in self.solutions)
        header = ["number", "class", *(f"{name}_{a}" for name in ("offset", "scale") for a in axes)]
        header += [f"angle_{a}" for a in range(3)] if tilted else ["angle"]
        rows = [
            [
                *(i, h.label, *h.offset, *h.scale, *(h.angles or [h.angle]), h.shear),
                *(round(h.evidence, 3), round(h.fit, 3), h.caveat, *h.centre, h.area),
            ]
            for i, h in enumerate(self.solutions, 1)
        ]
        header += ["shear", "evidence", "fit", "caveat", *(f"centre_{a}" for a in axes), "area"]
        return header, rows

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write ``labels.tif`` and ``found.csv`` into a folder. A failed write changes neither."""
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write {folder}: {error.strerror or error}") from error
        with atomic_path(Path(folder, "labels.tif")) as labels:
            tifffile.imwrite(labels, self.labels, photometric="minisblack", compression="zlib")
            write_csv(Path(folder, "found.csv"), *self.table())

    def as_dict(self) -> dict[str, Any]:
        """Return what ``--all --json`` prints."""
        return {
            "status": "complete" if self.complete else "stopped",
            "hypotheses": len(self.problem),
            "rounds": self.rounds,
            "solutions": [hit.as_dict() for hit in self.solutions],
            "passed_over": [hit.as_dict() for hit in self.passed_over],
            "faint": self.faint,
            "caveat": self.caveat,
        }

    def __str__(self) -> str:
        if self.is_best_only:
            (hit,) = self.solutions
            best = self.problem.describe(hit.index)
            verdict = f"{best} is the best of {len(self.problem):,} hypotheses."
            return f"{hit.caveat} {verdict}" if hit.caveat else f"Proved: {verdict}"
        found = f"Found {counted(len(self.solutions), 'shape')}"
        return f"{found} among {len(self.problem):,} hypotheses. {self.caveat}".rstrip()

    def __repr__(self) -> str:
        return f"<{self}>"


def find_all(
    problem: Problem,
    least_fit: float = POOR_FIT,
    most: int | None = None,
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Found:
    """Find every occurrence of the priors, until no hypothesis beats "nothing there".

    Each round is a search by class, after which its winner's mask becomes background. The evidence
    never charges for shape round a prior, so one large prior can win over two objects that touch.
    If memory runs low after the first round, what has been found is returned, with a caveat.

    Parameters
    ----------
    problem
        From `pose_problem`. It is left as it is.
    least_fit
        A winner of a lower fit is passed over, and the rounds go on.
    most
        Stop after finding this many.
    progress, cancel
        ``progress(done, total)`` is told the rounds done, and an estimate of them all. Once
        ``cancel()`` returns True, `concurrent.futures.CancelledError` is raised.
    """
    found = Found(_posed(problem, "find_all"))
    if not 0 <= least_fit <= 1:
        raise InputError(f"the least fit must lie in [0, 1], not {least_fit}")
    if most is not None and most < 1:
        raise InputError(f"the most shapes to find must be at least 1, not {most}")
    try:
        _run_rounds(found, least_fit, most, progress, cancel)
    except (LowMemoryError, MemoryError) as error:
        if not found.rounds:
            raise
        found.low_memory = str(error) if isinstance(error, LowMemoryError) else "a round failed"
    found.solutions = _with_outliers_marked(found.solutions)
    report(found.rounds, found.rounds, progress, None)
    return found


def _with_outliers_marked(hits: list[Hit]) -> list[Hit]:
    """Put a caveat first on each hit that fits much worse than the median."""
    usual = float(np.median([hit.fit for hit in hits] or 1))
    return [
        replace(hit, caveat=" ".join([*about_outlier(hit.fit, usual), hit.caveat]).strip())
        for hit in hits
    ]


def _run_rounds(
    found: Found,
    least_fit: float,
    most: int | None,
    progress: Progress | None,
    cancel: Cancel | None,
) -> None:
    """Add the winner of one round after another to `found`."""
    problem, background = found.problem, -found.problem.scale.top
    # What was passed over stays in a second field, in which the fit is judged too. Otherwise a
    # large blot would be cut down, round by round, to a piece that fits.
    field, with_blots = problem.field.copy(), problem.field.copy()
    at_first = np.count_nonzero(field > 0)
    while True:
        remaining = problem.with_field(field)
        if (result := _search_above_nothing(remaining, cancel)) is None:
            break
        best = result.best.index
        if not (field[mask := remaining.mask_pixels(best)] > 0).any():
            break
        fit = remaining.fit(best)
        if found.passed_over:
            fit = min(fit, problem.with_field(with_blots).fit(best))
        caveat = " ".join(remaining.pose_caveats(best, fit))
        found.add(remaining, result, fit, fit >= least_fit, caveat)
        if fit >= least_fit:
            with_blots[mask] = background
        field[mask] = background
        left = np.count_nonzero(field > 0)
        to_come = math.ceil(found.rounds * left / (at_first - left))
        report(found.rounds, found.rounds + max(to_come, 1), progress, cancel)
        if len(found.solutions) == most:
            return
    found.faint = faint_places(problem, problem.over_input(field != problem.field))
    found.complete = True


def find_best(problem: Problem, *, cancel: Cancel | None = None) -> Found:
    """Prove the best hypothesis. If it fits poorly, prefer one of equal evidence that fits well.

    A prior has the same evidence inside a larger shape as on its own, so such ties are common.
    The arguments and the result are as for `find_all`, with one solution, whatever its fit.
    """
    problem = _posed(problem, "find_best")
    search = Search(problem, by="class")
    while not search.done:
        report(0, 0, None, cancel)
        search.advance(_FIRST_CYCLES)
    return best_of(problem, search.run(), cancel)


def best_of(problem: ShapeProblem, result: Result, cancel: Cancel | None = None) -> Found:
    """Return the winner of a search, or if that fits poorly, a tie of it that fits well."""
    first = Found(problem)
    first.is_best_only, first.complete = True, result.status != "stopped"
    caveat = result.caveat if first.complete else "The search was stopped early."
    winner = first.add(problem, result, problem.fit(result.best.index), True, caveat)
    if first.complete and winner.fit < POOR_FIT:
        with suppress(LowMemoryError, MemoryError):  # The winner stands, with its caveat.
            return _tie_that_fits(problem, result, winner.evidence, cancel) or first
    return first


def _tie_that_fits(
    problem: ShapeProblem, first: Result, evidence: float, cancel: Cancel | None
) -> Found | None:
    """Pass over winners of poor fit, for as long as the next has the same evidence."""
    found, field = Found(problem), problem.field.copy()
    found.is_best_only = found.complete = True
    result: Result | None = first
    while result is not None and found.rounds < _MAX_TIES:
        remaining, best = problem.with_field(field), result.best.index
        fit = problem.fit(best)
        caveat = f"It ties with a place that fits poorly. {problem.caveat(best)}".strip()
        if found.add(remaining, result, fit, fit >= POOR_FIT, caveat).evidence < evidence:
            return None
        if found.solutions:
            return found
        field[remaining.mask_pixels(best)] = -problem.scale.top
        result = _search_above_nothing(problem.with_field(field), cancel)
    return None


def _posed(problem: Problem, caller: str) -> ShapeProblem:
    """Refuse a problem that is not about shapes, or is a letter's."""
    if not isinstance(problem, ShapeProblem) or problem.kind != ShapeProblem.kind:
        raise InputError(f"{caller} needs a problem from pose_problem")
    return problem


def _search_above_nothing(problem: ShapeProblem, cancel: Cancel | None) -> Result | None:
    """Prove the best hypothesis, or return None once the bounds show that none beats nothing."""
    log_priors = np.concatenate([problem.log_prior, problem.template_log_prior])
    nothing = float(log_priors.min()) * problem.unit if len(log_priors) else 0.0
    search, cycles = Search(problem, by="class"), _FIRST_CYCLES
    while search.state().upper.max() > nothing:
        if search.done:
            result = search.run()
            return result if problem.fit(result.best.index) > 0 else None
        report(0, 0, None, cancel)
        search.advance(cycles)
        cycles = min(2 * cycles, _MAX_CYCLES_BETWEEN_CHECKS)
    return None
