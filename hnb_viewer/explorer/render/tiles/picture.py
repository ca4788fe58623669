"""A picture with its caption and its marks, described without reference to the screen."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from hnb_core.analysis.partition import Partition
from hnb_core.support.arrays import Array
from hnb_viewer.common.style import SELECTED
from hnb_viewer.explorer.render.style import RATES, SPLIT_COLOUR, colour_map

# The kinds of picture. Each is also the name of its layer in napari.
SCAN, FIELD, PRIOR, MASK = "scan", "input BF", "prior at its pose", "segmentation"
DISCRETE, SEMIDISCRETE = "discrete shape", "semidiscrete shape"
PARTITION, SPLITS, POSES = "partitions", "attention: splits", "attention: poses"
VERSUS, VERSUS_PRIOR = "evidence difference", "compared prior"
SUCCESS_RATES, SUM, PAIRS = "success rates", "sum of logits", "sorted pairs of logits"
GROUP = "group of hypotheses"


class ColourScale(NamedTuple):
    """How values become colours. Without a title, it gets no colour bar."""

    title: str
    colormap: str = RATES
    limits: tuple[float, float] = (0.0, 1.0)
    gamma: float = 1.0  # the power of a value's share of the range that gives its colour

    def shares(self, values: Array) -> Array:
        """Return where values lie along the colour bar, from 0 to 1."""
        low, high = self.limits
        return np.clip((values - low) / (high - low), 0, 1) ** self.gamma

    def colours(self, values: Array) -> Array:
        """Return RGBA bytes. NaN is transparent."""
        return colour_map(self.colormap)(self.shares(values), bytes=True)


class Key(NamedTuple):
    """A kind of mark, and its entry in the legend."""

    label: str
    colour: str | None  # None: a box has the colour of its row, and a line is black or white
    form: Literal["box", "ring", "fill", "hatch", "line", "cross", "arrow"] = "box"


class Outline(NamedTuple):
    """A box of the field to draw a frame round."""

    key: Key
    box: Array
    row: int | None = None
    width: int = 2
    edged: bool = True  # with black, so that it shows on any colour


class Cells(NamedTuple):
    """Boxes that tile a picture, whose edges are drawn."""

    numbers: Array  # of the cell at each pixel
    boxes: Array


CHANCE = ColourScale("P(shape)")
NO_BAR = ColourScale("")
JUST_SPLIT, INSPECTED = Key("just split", SPLIT_COLOUR), Key("selected cell", SELECTED)
CROSSED_OUT = Key("discarded", None, "cross")
INPUT_OUTLINE = Key("edge in the input", None, "line")


@dataclass(eq=False)
class Picture:
    """An array that covers a box of the field.

    Attributes
    ----------
    start, size : array
        The box, in the field.
    row : int or None
        The hypothesis or class that it is about, whose colour its frame has.
    on_support : bool
        Whether it covers one prior's support. All such pictures are drawn to one scale.
    cells : Partition or None
        The partition that it shows.
    keys : tuple of Key
        All marks that it can have, so that the legend stays the same from cycle to cycle.
    masks : list of (Key, array of bool)
        Regions to fill, or for a key of the form "line" to draw the contour of.
    labels : list of (array, str)
        Text to write in boxes of the picture.
    """

    kind: str
    data: Array
    start: Array
    size: Array
    title: str
    detail: str
    scale: ColourScale = CHANCE
    row: int | None = None
    on_support: bool = False
    cells: Partition | None = None
    edges: Cells | None = None
    keys: tuple[Key, ...] = ()
    outlines: list[Outline] = field(default_factory=list)
    masks: list[tuple[Key, Array]] = field(default_factory=list)
    labels: list[tuple[Array, str]] = field(default_factory=list)
    spotlit: bool = False

    @property
    def box(self) -> Array:
        return np.array([self.start, self.start + self.size])
