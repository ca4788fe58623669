"""Captions, cell edges, marks and colour bars, drawn as one transparent picture over the tiles.

One raster at the screen's resolution is several times quicker for napari to show than the same
lines as Shapes or Vectors.
"""

from itertools import groupby

import numpy as np
from PIL import ImageColor

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import SELECTED, Theme
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.style import row_colour
from hnb_viewer.explorer.render.tiles.layout import (
    BAR,
    CAPTION,
    KEY_COLUMN,
    LEGEND,
    Tile,
    TileLayout,
)
from hnb_viewer.explorer.render.tiles.legend import draw_colour_bar, draw_keys, key_width, keys_of
from hnb_viewer.explorer.render.tiles.pen import STRIPE, Corners, Pen, grown, readable_on, stripes
from hnb_viewer.explorer.render.tiles.picture import GROUP, PARTITION, ColourScale

_MAX_WIDTH = 2000  # pixels: in 3-D, many drivers take no texture above 2,048
_MIN_CELL_SIDE = 4  # pixels on screen, below which edges would hide the colours
_NO_IMAGE = "This problem has no image to show. Its search is in the plots."


class AnnotationRaster:
    """Everything that is drawn over and around the tiles.

    Parameters
    ----------
    zoom : float
        Pixels of the screen to a unit of the world.
    depth : array or None
        The world's coordinates on the axes before the last two. Without it, as in napari's 3-D
        view, only the captions are drawn.
    paint_text : bool
        If false, the text is left out of `pixels`.
    widest : int
        The most pixels along a side.

    Attributes
    ----------
    pixels : array
        RGBA. It covers the layout's bounds, with `density` pixels to a unit of the world.
    texts : list of TextRun
    """

    def __init__(
        self,
        layout: TileLayout,
        moment: Moment,
        theme: Theme,
        zoom: float,
        depth: Array | None,
        paint_text: bool = True,
        widest: int = _MAX_WIDTH,
    ) -> None:
        self._layout, self._moment, self._theme = layout, moment, theme
        self._depth = np.empty(0) if depth is None else depth
        extent = layout.bounds[1] - layout.bounds[0]
        self.density = float(np.clip(zoom, 300 / extent[1], widest / extent.max()))
        self._line = line = layout.line * self.density
        em = max(7, round(np.clip(12, (0.9 if layout.keys_beside else 0.78) * line, 0.92 * line)))
        pixels = np.zeros((*np.ceil(extent * self.density).astype(int), 4), np.uint8)
        tiles = [tile for tile in layout.tiles if layout.opacity(tile.picture.kind)]
        sliced = tiles if depth is not None else []
        for tile in sliced:
            self._paint_regions(pixels, tile)
        self._pen = pen = Pen(pixels, em, paint_text)
        for tile in sliced:
            self._draw_marks(tile)
        if layout.overlay:
            self._caption_overlay(tiles)
        else:
            for tile in tiles:
                self._caption(tile)
        if layout.keys_beside:
            self._key_column(tiles)
        else:
            self._colour_bars()
        if layout.legend and tiles:
            self._key_row(tiles)
        if moment.run.shapes is None:
            pen.text(em, 6 * em, _NO_IMAGE, theme.text, pen.image.width)
        self.pixels, self.texts = np.array(pen.image), pen.texts

    def to_pixels(self, world: Array) -> Array:
        return np.rint((world[..., -2:] - self._layout.bounds[0]) * self.density).astype(int)

    def _paint_regions(self, pixels: Array, tile: Tile) -> None:
        """Paint what follows the picture's own pixels: masks, contours and the edges of cells."""
        picture = tile.picture
        if not (picture.masks or picture.edges) or (plane := tile.slice_index(self._depth)) is None:
            return
        first, last = self.to_pixels(tile.to_world(picture.box))
        spans = list(map(slice, np.maximum(first, 0), np.minimum(last, pixels.shape[:2])))
        rows, columns = (
            ((np.arange(span.start, span.stop) + 0.5 - a) * n / max(b - a, 1)).astype(int)
            for span, a, b, n in zip(spans, first, last, picture.size[-2:], strict=True)
        )
        if not (len(rows) and len(columns)):
            return
        view, width = pixels[tuple(spans)], max(1, round(self._line / 15))

        def on_screen(values: Array) -> Array:
            return values[plane][rows][:, columns]

        def contrasting(region: Array) -> Array:
            shares = picture.scale.shares(on_screen(picture.data)[region])
            return np.where(shares[:, None] > 0.55, 0, 255)

        if self._is_crossed_out(tile):  # let the active ones stand out
            view[:] = (70, 70, 70, 140)
        for key, mask in picture.masks:
            region = _borders(on_screen(mask), width) if key.form == "line" else on_screen(mask)
            if key.colour is None:
                view[region, :3], view[region, 3] = contrasting(region), 255
            else:
                view[region] = ImageColor.getcolor(key.colour, "RGBA")
            if key.form == "hatch":
                view[region & stripes(region.shape, width), :3] = STRIPE
        if picture.edges is not None:
            numbers, boxes = on_screen(picture.edges.numbers), picture.edges.boxes
            sides = (boxes[:, 1, -2:] - boxes[:, 0, -2:]) * tile.scale[-2:] * self.density
            opacity = np.clip((sides.min(axis=1) - _MIN_CELL_SIDE + 1) * 25, 0, 170)
            edges = _borders(numbers, max(1, width - 1)) & (opacity > 0)[numbers]
            if picture.labels:  # a student has to see which numbers belong to which cell
                view[_borders(numbers, 2 * width)] = 255
                return
            on_mask = edges & (view[..., 3] == 255)  # where the picture must not show through
            view[on_mask, :3] = view[on_mask, :3] * (1 - opacity[numbers[on_mask], None] / 255)
            edges &= ~on_mask
            view[edges] = contrasting(edges)
            view[edges, 3] = opacity[numbers[edges]]

    def _is_crossed_out(self, tile: Tile) -> bool:
        active = self._moment.state_after_discards.active
        return tile.picture.kind == PARTITION and not active[tile.picture.row]

    def _draw_marks(self, tile: Tile) -> None:
        """Draw a picture's frame, its outlines and the text within it."""
        picture, theme, pen = tile.picture, self._theme, self._pen
        moment = self._moment
        colour = theme.muted if picture.row is None else row_colour(moment, picture.row, theme)
        corners = self._corners(tile, picture.box)
        if corners is not None and (tile.slot is not None or picture.kind == PARTITION):
            width = 1
            if self._is_crossed_out(tile):  # thinly, where there are numbers to read
                bright = row_colour(moment, picture.row or 0, theme.on_picture)
                pen.cross(corners, bright, pen.thickness(1 if picture.labels else 3))
            elif picture.kind == PARTITION:
                width = 2
            if picture.kind == PARTITION and picture.row == moment.picks.selected:
                pen.frame(grown(corners, pen.thickness(width + 2)), SELECTED, pen.thickness(2))
            pen.frame(grown(corners, pen.thickness(width)), colour, pen.thickness(width))
        for key, box, row, width, edged in picture.outlines:
            if (corners := self._corners(tile, box)) is not None:
                # A box of a pixel or two would vanish under its own line.
                small = min(corners[2] - corners[0], corners[3] - corners[1]) < 2 * width
                colour = key.colour or row_colour(moment, row or 0, theme.on_picture)
                corners, width = grown(corners, 4 * small), pen.thickness(width)
                if key.form == "ring":
                    pen.ring(corners, colour, width)
                else:
                    pen.frame(corners, colour, width, edged)
        longest = max((text for _, text in picture.labels), key=pen.measure, default="")
        for box, text in picture.labels:
            if (corners := self._corners(tile, box + picture.start)) is not None:
                beneath = picture.scale.colours(picture.data[tuple(box[0])][None])[0]
                colour = "#ffffff" if self._is_crossed_out(tile) else readable_on(beneath)
                pen.centred(corners, text, colour, longest)

    def _corners(self, tile: Tile, box: Array) -> Corners | None:
        """Return where a box of the field lies in the raster, if the slice passes through it."""
        plane = tile.plane_at(self._depth)
        if np.any((plane < box[0, :-2]) | (plane >= box[1, :-2])):
            return None
        if tile.slot is not None:
            box = np.clip(box, *tile.picture.box)
        (top, left), (bottom, right) = self.to_pixels(tile.to_world(box)).tolist()
        return left, top, max(left, right - 1), max(top, bottom - 1)

    def _caption(self, tile: Tile) -> None:
        assert tile.slot is not None
        layout, pen = self._layout, self._pen
        y, x = self.to_pixels(tile.slot - (CAPTION * layout.line, 0)).tolist()
        room = tile.room * self.density
        written = len(pen.texts)
        self._write_caption(tile, tile.picture.title, x, y, room)
        if tile.picture.spotlit:
            bottom, right = self.to_pixels(tile.to_world(tile.picture.box[1])).tolist()
            right = max([right, *(round(text.x + text.width) for text in pen.texts[written:])])
            around = grown((x, y, right, bottom), round(0.36 * self._line))
            pen.draw.rounded_rectangle(around, pen.em / 2, None, SELECTED, pen.thickness(3))

    def _write_caption(self, tile: Tile, title: str, x: int, y: int, room: float) -> None:
        picture, theme, colour = tile.picture, self._theme, self._theme.text
        if picture.kind in (PARTITION, GROUP) and picture.row is not None:
            colour = row_colour(self._moment, picture.row, theme)
        if picture.kind == PARTITION and picture.row == self._moment.refined:
            title = f"▶ {title}"
        self._pen.text(x, y, title, colour, room, bold=True)
        self._pen.text(x, y + round(1.1 * self._line), picture.detail, theme.muted, room)

    def _colour_bars(self) -> None:
        """Draw one bar under each run of neighbouring tiles that share a scale."""
        layout = self._layout
        placed = [(t.slot[0], t.slot[1], t) for t in layout.tiles if t.slot is not None]
        placed.sort(key=lambda entry: entry[:2])
        for (top, scale), run in groupby(placed, lambda entry: (entry[0], entry[2].picture.scale)):
            _, lefts, tiles = zip(*run, strict=True)
            if scale.title:
                corner = np.array([top + layout.side + 0.5 * layout.line, lefts[0]])
                y, x = self.to_pixels(corner).tolist()
                width = round((lefts[-1] - lefts[0] + tiles[-1].room) * self.density)
                draw_colour_bar(self._pen, scale, x, y, width, self._theme)

    def _key_row(self, tiles: list[Tile]) -> None:
        """Draw the legend from the first tile on, or from further left if it needs the room."""
        pen, keys = self._pen, keys_of(tile.picture for tile in tiles)
        spare = pen.image.width - sum(key_width(pen, key) for key in keys)
        left = max(min(int(self.to_pixels(tiles[0].corner)[1]), spare), pen.em // 2)
        top = pen.image.height - round(self._layout.legend * self.density)
        draw_keys(pen, keys, left, top, self._theme)

    def _key_column(self, tiles: list[Tile]) -> None:
        """Draw the colour bars, and under them the legend, beside the tiles."""
        pen, width = self._pen, round((KEY_COLUMN - 1) * self._line)
        x, y = pen.image.width - width, round((CAPTION + 0.5) * self._line)
        for scale in _titled_scales(tiles):
            draw_colour_bar(pen, scale, x, y, width - 1, self._theme)
            y += round(BAR * self._line)
        draw_keys(pen, keys_of(tile.picture for tile in tiles), x, y, self._theme)

    def _caption_overlay(self, tiles: list[Tile]) -> None:
        """Caption the main picture, on bands of background: the user's image may lie behind."""
        pen, theme, (width, height) = self._pen, self._theme, self._pen.image.size
        footer = height - round((BAR + LEGEND) * self._line)
        for top, bottom in ((0, CAPTION * self._line), (footer, height)):
            pen.draw.rectangle((0, top, width, bottom), theme.background)
        for tile in tiles:
            if tile.picture.kind in (PARTITION, GROUP):
                self._write_caption(tile, f"{tile.picture.title}, over the input", 4, 0, width)
        scales = _titled_scales(tiles)
        for place, scale in enumerate(scales):
            share = width // len(scales)
            y = footer + round(0.3 * self._line)
            draw_colour_bar(pen, scale, 4 + place * share, y, share - pen.em, theme)


def _titled_scales(tiles: list[Tile]) -> list[ColourScale]:
    return list(dict.fromkeys(tile.picture.scale for tile in tiles if tile.picture.scale.title))


def _borders(values: Array, width: int) -> Array:
    """Mark the pixels that differ from the one `width` pixels above or to the left."""
    marks = np.zeros(values.shape, bool)
    marks[width:] = values[width:] != values[:-width]
    marks[:, width:] |= values[:, width:] != values[:, :-width]
    return marks
