"""What differs between a search by pose and one by class: its words, pictures and plots.

A run chooses its `kind` once. Both classes have the same members, which `ByPose` documents, and
mypy reports one that either of them lacks.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from hnb_core.analysis.breakpoints import Event
from hnb_core.analysis.groups import Group
from hnb_core.support.arrays import Array
from hnb_core.support.wording import counted
from hnb_viewer.common.style import number, numbers

if TYPE_CHECKING:
    from hnb_viewer.explorer.model.moment import Moment


class ByPose:
    """A row is a hypothesis, and a cycle splits one cell of its partition."""

    pictures = "scan", "field", "prior", "discrete", "semidiscrete", "poses", "partitions"
    lacks_pictures = ("group",)
    # Under the discrete shape, and under the semidiscrete one.
    shape_captions = "each cell: all or nothing", "grey: share of shape"
    map_item = "hypothesis"  # what a click on the map of the places shows
    point_picture = "a partition"  # where the point of a breakpoint is picked
    quoted = "{}"  # a row's name in a sentence
    start = "Each of the {hypotheses} has its first bounds."
    work = "work τ {tau:.2f}"
    last_one_left = "none is discarded"
    discarded_because = "its upper bound {upper} is below γ = {gamma}, the lower bound of {best}"
    summary = (  # true at every cycle
        "Each cycle tightens the bounds of one hypothesis. Any whose upper bound falls below γ, "
        "the greatest lower bound, is discarded."
    )
    # Each line is short enough to have its live value beside it in the Lesson tab.
    pseudocode = (
        "bound each hypothesis once",
        "while the answer is open:",
        "  choose an active one, H",
        "  split its widest-margin cell",
        "  bound the parts, and H",
        "  γ ← max(γ, H’s lower bound)",
        "  discard if upper bound < γ",
        "return the active ones",
    )
    symbols = "H is a hypothesis, and γ is the greatest lower bound."  # The glossary has the rest.

    def plots(self, classes: int) -> list[str]:
        """Name the plots for a search of many rows."""
        if classes == 1:
            return ["intervals", "tracks", "workload"]
        return ["intervals", "race", "workload"] if classes <= 12 else ["intervals", "race"]

    def click_on_map(self, moment: Moment, pixel: Array) -> tuple[int | None, Point | None]:
        """Return the row and the point that a click on the map of the places picks."""
        space = moment.run.pose_space
        return space.hypothesis_at(moment.state, pixel - space.start), None

    def describe_event(self, event: Event) -> str:
        """Say what a breakpoint waits for."""
        return event.value.replace("|A|", "the active count")

    def describe_focus(self, moment: Moment) -> str:
        """Name the row in the pictures, with its pose."""
        return moment.problem.describe(moment.focus)

    def narrate_split(self, moment: Moment, row: int) -> tuple[str, str]:
        """Return the narration's clause on the split, and its value in the pseudocode."""
        if moment.split is None:
            return "it is refined", ""
        return f"its {cell_size(moment.split)} cell is split", cell_size(moment.split)

    def narrate_bounds(self, lowers: Array, uppers: Array) -> str:
        """Return the narration's clause on a row's bounds before and after a cycle."""
        return _change("its margin", "shrinks", *(uppers - lowers))

    def explain_split(self, moment: Moment, row: int) -> str:
        """Name exactly what was split, for the Why tab, if that is known."""
        if moment.split is None:
            return ""
        corner = moment.split[0] + moment.partition(row).start
        return f"its {cell_size(moment.split)} cell at {moment.pixel_name(corner)}"


class ByClass:
    """A row is a class, and a cycle splits one group of its poses."""

    pictures = "scan", "field", "group", "poses", "prior", "discrete", "semidiscrete"
    lacks_pictures = "partition", "partitions", "pairs"
    shape_captions = "of that best", "grey: either will do"
    map_item = "group"
    point_picture = "the map of a class's groups"
    quoted = "“{}”"  # or a class such as "a" or "." would be lost in the sentence
    start = "The {hypotheses} are bounded in groups, as {rows}."
    work = "{hypotheses:,} hypotheses"
    last_one_left = "only its pose is still open"
    discarded_because = (
        "the upper bound of its highest group, {upper}, is below γ = {gamma}, "
        "the evidence of the best {best} by then"
    )
    summary = (
        "Each cycle splits one group of a class's poses, which tightens that class's bounds. "
        "A class drops out when its upper bound falls below γ, the best evidence found so far."
    )
    pseudocode = (
        "bound each class’s first groups",
        "while class or pose is open:",
        "  choose an active class, K",
        "  split its highest group",
        "  bound parts; try a member",
        "  γ ← max(γ, K’s best evidence)",
        "  discard if upper bound < γ",
        "return the best member",
    )
    symbols = "K is a class, and γ is the best evidence found so far."

    def plots(self, classes: int) -> list[str]:
        return ["race", "workload"] if classes <= 40 else ["race"]

    def click_on_map(self, moment: Moment, pixel: Array) -> tuple[int | None, Point | None]:
        return moment.focus, tuple(pixel.tolist())

    def describe_event(self, event: Event) -> str:
        text = BY_POSE.describe_event(event)
        return text.replace("hypothesis", "class").replace("a cell under", "a group over")

    def describe_focus(self, moment: Moment) -> str:
        best = moment.member_name(moment.state.best(moment.focus))
        groups = counted(len(moment.history.groups(moment.focus, moment.state.cycle)), "group")
        return f"{moment.problem.classes[moment.focus]}, in {groups}. Its best so far is {best}."

    def narrate_split(self, moment: Moment, row: int) -> tuple[str, str]:
        groups = moment.history.groups(row, moment.cycle)
        assert groups.split is not None
        group, members = f"its group of {groups.split.describe()}", groups.split.members
        if groups.split_along == "nothing":
            return f"{group} turns out to tie", f"{members:,} tie"
        return f"{group} is split in {len(groups.children)}", f"{members:,} members"

    def narrate_bounds(self, lowers: Array, uppers: Array) -> str:
        clause = _change("its upper bound", "falls", *uppers)
        if lowers[1] > lowers[0]:
            clause += f", and a better member is found, with {numbers(*lowers)[1]}"
        return clause

    def explain_split(self, moment: Moment, row: int) -> str:
        group = moment.history.groups(row, moment.cycle).split
        assert group is not None
        return f"its highest group, of {group_contents(moment, group)}"


Point = tuple[int, ...]
SearchKind = ByPose | ByClass
BY_POSE = ByPose()
KINDS: dict[str, SearchKind] = {"pose": BY_POSE, "class": ByClass()}


def cell_size(box: Array) -> str:
    return "×".join(map(str, box[1] - box[0]))


def group_contents(moment: Moment, group: Group) -> str:
    assert moment.run.shapes is not None
    place, count = moment.run.shapes.place_in_class(group.prior)
    return group.describe() + f" of its prior {place + 1}" * (count > 1)


def _change(subject: str, verb: str, before: float, after: float) -> str:
    # Bounds are whole multiples of a small unit, so a true change is far above rounding errors.
    if abs(after - before) <= 1e-12 * abs(before):
        return f"{subject} stays {number(before)}"
    return "{} {} from {} to {}".format(subject, verb, *numbers(before, after))
