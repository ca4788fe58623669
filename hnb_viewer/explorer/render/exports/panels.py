"""A large search, drawn for a web page: each panel is an image, and the text to set over it.

Panels are separate, so that a narrow screen can rearrange them, and so that one which stays the
same from cycle to cycle is stored once.
"""

import base64
import io
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image

from hnb_core.analysis.explain import explain
from hnb_viewer.common.style import PAPER
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.views import main_pictures, optional_maps
from hnb_viewer.explorer.render.exports.tiles import compose, with_palette
from hnb_viewer.explorer.render.plots.base import Plot
from hnb_viewer.explorer.render.plots.cell import draw_cell
from hnb_viewer.explorer.render.plots.choice import plots_of
from hnb_viewer.explorer.render.plots.group import draw_group
from hnb_viewer.explorer.render.plots.race import Race
from hnb_viewer.explorer.render.style import DPI, row_colour
from hnb_viewer.explorer.render.tiles.layout import TileLayout
from hnb_viewer.explorer.render.tiles.legend import keys_of
from hnb_viewer.explorer.render.tiles.pen import TextRun
from hnb_viewer.explorer.render.tiles.pictures import pictures_of
from hnb_viewer.explorer.teaching import narration, reasons
from hnb_viewer.explorer.teaching.audits import describe_audit
from hnb_viewer.explorer.teaching.facts import cell_report

_SHARPNESS = 2  # pixels of an image to a pixel of the page
_TILE_SIDE, _PLOT_HEIGHT, _PLOT_WIDTH_A_SHARE = 160, 190, 10.5  # in pixels of the page
_CELL_SIZE = 360, 330
# On white, a white shape would run into the page. web/styles/slides.css has the same grey.
_THEME = PAPER._replace(background="#dfe3e9")


class Panels:
    """Collects `panels` and their `images`. A slide names its panels by their positions."""

    def __init__(self) -> None:
        self.images: list[str] = []  # PNG files, in base 64
        self.panels: list[dict[str, Any]] = []
        self._known: dict[Hashable, int] = {}
        self._plots: dict[tuple[type[Plot], float], tuple[Figure, Plot]] = {}

    def slide(self, moment: Moment, tab: str = "Lesson") -> dict[str, Any]:
        """Return what web/shell/slides.js shows of a moment, with what the window's `tab` says."""
        tab = "Lesson" if tab == "Cell" and moment.run.shapes is None else tab  # It has no cells.
        tiles, keys = self._tiles(moment)
        counters = "" if moment.quiet else " · ".join(narration.counters(moment))
        return {
            "position": f"Cycle {moment.cycle:,}",
            "narration": narration.narrate(moment, interactive=False),
            "tiles": tiles,
            "keys": keys,
            "plots": self._charts(moment) + ([self._cell(moment)] if tab == "Cell" else []),
            "remarks": [counters, *_remarks(moment, tab)],
            "table": _candidates(moment) if tab == "Why" else [],
        }

    def _tiles(self, moment: Moment) -> tuple[list[int], list[Any]]:
        """Add the pictures of a moment, and also return the keys of their marks."""
        pictures = pictures_of(moment, main_pictures(moment) + optional_maps(moment))
        layouts = [TileLayout(moment, row=[picture], legend=False) for picture in pictures]
        if moment.look.overlay and pictures:
            layouts, pictures = [TileLayout(moment)], []
        added = []
        for layout in layouts:
            side = _TILE_SIDE * (2.5 if layout.overlay else 1)
            image, raster = compose(layout, moment, _THEME, _SHARPNESS * side / layout.side, False)
            added.append(self._add(image, raster.texts, layout.tiles[0].picture.title))
        return added, keys_of(pictures)

    def _charts(self, moment: Moment) -> list[int]:
        added = []
        for kind, share in plots_of(moment):
            width = _race_width(moment) if kind is Race else _PLOT_WIDTH_A_SHARE * share
            if (kind, width) not in self._plots:
                figure = _figure(width, _PLOT_HEIGHT)
                plot = kind(figure.add_axes((0, 0, 1, 1)), _THEME)
                plot.place()
                self._plots[kind, width] = figure, plot
            figure, plot = self._plots[kind, width]
            plot.show(moment)
            added.append(self._add(*_rendered(figure), plot.about.partition(" Click")[0]))
        return added

    def _cell(self, moment: Moment) -> int:
        """Add the figure of the explorer's Cell tab."""
        figure = _figure(*_CELL_SIZE)
        if moment.run.by_class:
            draw_group(figure, moment, _THEME)
        else:
            assert moment.cell is not None
            colour = row_colour(moment, moment.cell[0], _THEME)
            draw_cell(figure, cell_report(moment), _THEME, colour)
        return self._add(*_rendered(figure), "Where the bounds come from")

    def _add(self, image: Image.Image, texts: list[TextRun], about: str) -> int:
        file = io.BytesIO()
        with_palette(image, Image.Quantize.FASTOCTREE).save(file, "PNG")
        encoded = base64.b64encode(file.getvalue()).decode()
        number = self._intern(self.images, encoded, encoded)
        runs = [(t.text, *(round(float(x), 1) for x in t[1:5]), *t[5:]) for t in texts]
        panel = {"image": number, "size": image.size, "texts": runs, "about": about}
        return self._intern(self.panels, (number, about, *runs), panel)

    def _intern(self, items: list[Any], key: Hashable, item: Any) -> int:
        """Return an item's position in a list, and append it if it is new."""
        if key not in self._known:
            self._known[key] = len(items)
            items.append(item)
        return self._known[key]


def _remarks(moment: Moment, tab: str) -> Iterable[str]:
    """Yield what a tab of the explorer says about a moment."""
    if tab == "Cell" and moment.run.by_class:
        yield from reasons.describe_group(moment)
    elif tab == "Cell":
        yield from reasons.describe_cell(moment, cell_report(moment))
    elif tab == "Why":
        if moment.cycle:
            why = explain(moment.history, moment.cycle)
            yield from reasons.describe_choice(moment, why).splitlines()
        yield reasons.describe_fate(moment)
        if moment.run.audit is not None:
            yield describe_audit(moment, moment.run.audit)


def _candidates(moment: Moment) -> list[list[str]]:
    """Return the Why tab's table of keys with its header, unless the tab shows something else."""
    if not moment.cycle or moment.compared_run is not None or moment.run.audit is not None:
        return []
    header, rows = reasons.candidate_rows(moment, explain(moment.history, moment.cycle))
    return [header, *rows]


class _TextListingRenderer(RendererAgg):
    """Draws all of a figure but its text, which it lists in `texts`."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(round(figure.bbox.width), round(figure.bbox.height), figure.dpi)
        self.texts: list[TextRun] = []

    def draw_text(  # type: ignore[override]
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, **_: Any
    ) -> None:
        width = self.get_text_width_height_descent(s, prop, False)[0]
        size = self.points_to_pixels(prop.get_size_in_points())
        bold = prop.get_weight() == "bold"
        self.texts.append(TextRun(s, x, y, width, size, to_hex(gc.get_rgb()), bold, float(angle)))


def _race_width(moment: Moment) -> float:
    """Return a width at which the race of an alphabet can still shrink to fit a phone."""
    return min(max(260 + 10 * len(moment.problem.classes), 400), 1000)


def _figure(width: float, height: float) -> Figure:
    return Figure((round(width) / DPI, height / DPI), DPI * _SHARPNESS, facecolor=_THEME.background)


def _rendered(figure: Figure) -> tuple[Image.Image, list[TextRun]]:
    renderer = _TextListingRenderer(figure)
    figure.draw(renderer)
    return Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB"), renderer.texts
