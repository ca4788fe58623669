"""A search as the explorer holds it."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from hnb_core import Search, load
from hnb_core.analysis.attention import PoseSpace, splits_map
from hnb_core.analysis.cell import inspect_cell
from hnb_core.analysis.explain import compile_explanations
from hnb_core.analysis.history import SearchHistory
from hnb_core.comparison.audit import Audit
from hnb_core.engine.bounding.kinds import BOUNDS
from hnb_core.problems.base import Problem
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_viewer.explorer.model.finding import Finding, read_finding
from hnb_viewer.explorer.model.kinds import KINDS, SearchKind
from hnb_viewer.explorer.model.scenes import Source, fixed_source
from hnb_viewer.explorer.model.settings import RunSettings
from hnb_viewer.explorer.model.shelving import ShelvedSearch


@dataclass(eq=False)
class Run:
    """A search, where it came from, and the cursor: the cycle of it that is on show."""

    held: Search | ShelvedSearch
    source: Source
    settings: RunSettings
    note: str = ""  # what sets it apart from other runs of its source
    cycle: int = 0  # the cursor
    reached: int = 0  # the greatest cycle at which the cursor has been
    known: int = 0  # the cycles that the window knows of. Any others were spent by a script
    parent: "Run | None" = None  # the run that this one was made from
    branched_at: int | None = None  # the last cycle that a branch shares with its parent
    has_branches: bool = False
    compared_when_left: "Run | None" = None  # to lay over it again when the user comes back
    game: bool = False  # whether the user makes every choice
    scores: dict[str, int] | None = None  # for a finished game, the cycles that others need
    audit: Audit | None = None
    saved: int | None = None  # how many of its cycles a file or a script holds
    finding: Finding = field(default_factory=Finding)  # as it was opened, saved or left
    user_note: str = ""  # what the user has written about it, to be saved with the finding
    adopted: bool = False  # whether its search came from outside, where a script may still use it
    colour_numbers: dict[int, int] = field(default_factory=dict)  # those of the last moment drawn

    @property
    def search(self) -> Search:
        """The search, which is made again if it has been shelved."""
        if isinstance(self.held, ShelvedSearch):
            self.held = self.held.replayed()
        return self.held

    @cached_property
    def history(self) -> SearchHistory:
        return SearchHistory(self.search)

    def shelve(self) -> None:
        """Let go of all that can be computed again."""
        self.compared_when_left = None
        vars(self).pop("history", None)
        vars(self).pop("pose_space", None)
        if isinstance(self.held, Search) and is_built_in(self.held) and not self.adopted:
            self.held = ShelvedSearch.of(self.held)

    @property
    def shelved(self) -> bool:
        """Whether showing it would take time that grows with its length."""
        return "history" not in vars(self)

    def unshelve(self, progress: Callable[[float], None]) -> "Run":
        """Compute again what `shelve` let go of. This is for a background job."""
        if isinstance(held := self.held, ShelvedSearch):
            self.held = held.replayed(progress)
        _compile_queries(self)
        return self

    def move_to(self, cycle: int) -> None:
        """Put the cursor at a cycle."""
        self.cycle, self.reached = cycle, max(self.reached, cycle)

    @property
    def lineage(self) -> list["Run"]:
        """This run and those that it was made from, which it keeps alive even once closed."""
        runs = [self]
        while (parent := runs[-1].parent) is not None:
            runs.append(parent)
        return runs

    def shares_rows(self, other: "Run") -> bool:
        """Whether a row's number means the same in both runs, so that they can be compared."""
        return self.held.problem is other.held.problem and self.kind is other.kind

    @cached_property
    def kind(self) -> SearchKind:
        return KINDS[self.held.settings.by]

    @property
    def by_class(self) -> bool:
        """Whether the rows are classes, whose poses are bounded in groups."""
        return self.held.settings.by == "class"

    @property
    def has_cells(self) -> bool:
        """Whether the rows are hypotheses with a picture, each partitioned into cells."""
        return self.shapes is not None and not self.by_class

    @property
    def own_bounds(self) -> bool:
        """Whether a user's function bounds its cells."""
        return callable(self.search.settings.bounds)

    @property
    def fixed_settings(self) -> tuple[str, ...]:
        """The settings that mean nothing here, if the problem brings its own bounds."""
        return () if isinstance(self.held.problem, ShapeProblem) else ("by", "bounds", "m")

    @property
    def shapes(self) -> ShapeProblem | None:
        """The problem, if it has a picture."""
        problem = self.history.problem
        return problem if isinstance(problem, ShapeProblem) and problem.field.ndim > 1 else None

    @property
    def ended(self) -> bool:
        """Whether the search has ended, and the cursor is at its end."""
        return self.search.done and self.cycle == self.search.cycles

    @property
    def unsaved(self) -> bool:
        """Whether it holds strokes, choices or a note that no file or setting brings back."""
        if self.user_note != self.finding.note:
            return True
        if self.saved is None and self.source.painted_on is not None:
            return True
        return bool(self._forced[self.saved :].any())

    @property
    def kept(self) -> bool:
        """Whether it stays listed until the user closes it, as no setting would bring it back."""
        return self.has_branches or bool(self.user_note) or bool(self._forced.any())

    @property
    def _forced(self) -> Array:
        return self.held.trace.rows().forced if isinstance(self.held, Search) else self.held.forced

    @cached_property
    def pose_space(self) -> PoseSpace:
        assert self.shapes is not None
        return PoseSpace(self.shapes)

    def describe_settings(self) -> str:
        """Name the settings, but not the built-in bounds if the problem brings its own."""
        first, *rest = str(self.held.settings).split(", ")
        if self.fixed_settings:
            first, rest = "its own bounds", [part for part in rest if not part.startswith("m =")]
        return ", ".join([first, *rest])

    @property
    def title(self) -> str:
        return f"{self.note or self.describe_settings()} ({self.source.title})"


def is_built_in(search: Search) -> bool:
    """Return whether a search runs no code of a user's."""
    functions = callable(search.settings.strategy) or callable(search.settings.bounds)
    return isinstance(search.problem, ShapeProblem) and not functions


def problem_for(source: Source, settings: RunSettings, known: Run | None) -> Problem:
    """Build a problem, unless it is that of a known run."""
    if known is not None and known.source is source:
        asked, had = vars(settings), vars(known.settings)
        if all(asked[name] == had[name] for name in source.controls):
            return known.history.problem
    return source.build(settings)


def prepared_run(search: Search, source: Source, settings: RunSettings, note: str = "") -> Run:
    """Wrap a search, with its cursor at the end of its trace.

    This calls every numba kernel that the window will call, so that the caller's thread waits for
    the compiler, and the GUI thread does not have to.
    """
    settings = replace(settings, **vars(search.settings))
    cycle = search.cycles
    run = Run(search, source, settings, note, cycle, reached=cycle, known=cycle)
    _compile_queries(run)
    return run


def adopt(search: Search, title: str) -> Run:
    """Return a run of a search that a script or a file holds, with the cursor at its end."""
    run = prepared_run(search, fixed_source(title, search.problem), RunSettings())
    run.saved, run.finding = search.cycles, read_finding(search)
    run.user_note, run.adopted = run.finding.note, True
    return run


def load_run(path: str | os.PathLike[str]) -> Run:
    """Return the run of a saved search, with the cursor where it was left."""
    return resume(load(path), path)


def resume(search: Search, path: str | os.PathLike[str]) -> Run:
    """Return the run of a search that was loaded, with the cursor at the cycle of its finding."""
    run = adopt(search, Path(path).name)
    run.source = replace(run.source, folder=Path(path).absolute().parent)
    if run.finding.cycle is not None:
        run.move_to(run.finding.cycle)
    return run


def _compile_queries(run: Run) -> None:
    """Ask each kind of question of a run once."""
    history, state = run.history, run.history.state(run.cycle)
    history.curves()
    leader = state.leader
    str(state.result())
    compile_explanations(run.search)
    if run.shapes is None:
        return
    _ = history.partition(leader, run.cycle).cells
    run.shapes.evidence(np.zeros(1, int))
    splits_map(history, 0)
    if run.by_class:
        groups = history.groups(leader, run.cycle)
        groups.bound(groups.leading)
        groups.upper_map()
    else:
        pixel = np.outer([0, 1], np.ones(run.shapes.field.ndim, int))
        for bounds in BOUNDS:  # the Cell tab offers them all
            inspect_cell(run.shapes, leader, pixel, bounds, 1)
        _ = run.pose_space
