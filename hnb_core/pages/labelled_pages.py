"""Learn a book's priors from pages whose glyphs are outlined and labelled, as in PAGE XML."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from os import PathLike
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from hnb_core.files.folders import visible_files
from hnb_core.files.images import read_image
from hnb_core.files.pixels import Scan, grey_of
from hnb_core.files.suffixes import TRANSCRIPTION_SUFFIXES
from hnb_core.letters.coverage import HAIRLINE_WIDTH, coverage_of, darkness_round
from hnb_core.letters.ink import NoInkError, sharpened
from hnb_core.pages.transcriptions import Segment, Transcription, is_page_xml, read_transcription
from hnb_core.pages.transcriptions.placement import placed_on
from hnb_core.priors.classes import class_label, is_label
from hnb_core.priors.glyphs import Glyph
from hnb_core.priors.learning import learn_priors, with_ligature_leads
from hnb_core.priors.library import Library
from hnb_core.priors.shipped import candidate_libraries
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import (
    EIGHT_NEIGHBOURS,
    Box,
    Mask,
    area,
    bounding_box,
    grow,
    shift,
    size_of,
    union,
    window,
)
from hnb_core.support.errors import InputError, note
from hnb_core.support.progress import Progress, tracked

_SHIPPED_PRIOR_COST = 0.03  # of fit, for a shipped prior whose class the pages have
_X_HEIGHT_LETTERS = frozenset("acemnorsuvw")  # These letters show the baseline and the x-height.
_BASELINE_LETTERS = 7  # A glyph's baseline is that of this many of the nearest such letters.

_MIN_OWNED_SHARE = 0.85  # A glyph owns all of a piece of ink if this share lies in its outline.
_MIN_PIECE_SHARE = 0.04  # of a glyph's ink. A smaller piece is dirt, or a neighbour's serif.


def library_from_pages(
    paths: Sequence[str | PathLike[str]],
    per_class: int = 6,
    *,
    base: Library | None = None,
    typeface: str = "auto",
    progress: Progress | None = None,
) -> Library:
    """Learn priors from labelled pages, and keep the shipped ones.

    Those read the classes that the pages lack. For the other classes they are kept at a cost, as
    another page may have a word in another type.

    Parameters
    ----------
    paths
        PAGE, ALTO or hOCR files that list glyphs, with their images where they say or beside them.
    per_class
        The most priors that a class gets.
    base
        Other priors of the user's, all of which are kept.
    typeface
        That of the shipped priors to keep. By default all three are kept.
    progress
        See `hnb_core.support.progress`. The steps are the pages.
    """
    libraries = candidate_libraries("all", typeface)
    glyphs = [glyph for path in tracked(paths, progress, None) for glyph in page_glyphs(path)]
    priors = with_ligature_leads(learn_priors(glyphs, per_class), glyphs)
    learned = Library(tuple(priors), tuple(Path(p).name for p in paths))
    own = learned if base is None else base.merged(learned)
    known = set(own.labels)
    shipped = tuple(
        replace(prior, cost=_SHIPPED_PRIOR_COST) if prior.label in known else prior
        for library in libraries.values()
        for prior in library.priors
    )
    return Library(shipped + own.priors, own.sources)


def page_files(source: Path) -> list[Path]:
    """Return a source of priors if it is a transcription, or the PAGE files in it if a folder."""
    if source.is_dir():
        files = visible_files(source, recursive=True)
        return [file for file in files if file.suffix.lower() == ".xml" and is_page_xml(file)]
    return [source] if source.suffix.lower() in TRANSCRIPTION_SUFFIXES else []


def page_glyphs(path: str | PathLike[str]) -> list[Glyph]:
    """Return the print's own ink in each labelled glyph of a PAGE, ALTO or hOCR file."""
    first = read_transcription(path)
    if not _labelled_lines(first):
        raise InputError(
            f"{path} has no labelled glyphs with outlines. If it has lines of text, make its "
            "glyphs with `hnb page IMAGE --text FILE --out DIR`, and build from DIR/page.xml"
        )
    image = first.find_image()
    numbers = range(first.page_count) if first.page_count > 1 else [first.find_page(image)]
    listed, glyphs = 0, []
    for number in numbers:
        text = read_transcription(path, number) if first.page_count > 1 else first
        scan = read_image(image, number)
        text = placed_on(text, scan, image, number)
        listed += sum(is_label(glyph.text) for glyph in text.glyphs)
        glyphs += [glyph for line in _labelled_lines(text) for glyph in _line_glyphs(scan, line)]
    if not glyphs:
        raise InputError(f"{path}: none of its glyphs lies on ink")
    if len(glyphs) < listed:
        note(f"{path}: {listed - len(glyphs):,} of {listed:,} glyphs hold no ink, and are left out")
    return glyphs


def _labelled_lines(text: Transcription) -> list[list[Segment]]:
    """Return the labelled glyphs of each line that has any. Slivers would teach nothing."""
    outlined = [line.glyphs for line in text.lines if not line.has_slivers]
    lines = [[x for x in glyphs if x.polygon and is_label(x.text)] for glyphs in outlined]
    return [line for line in lines if line]


def _line_glyphs(scan: Scan, segments: Sequence[Segment]) -> Iterator[Glyph]:
    size = max(round(np.median([size_of(segment.box)[0] for segment in segments])), 5)
    line = grow(reduce(union, (segment.box for segment in segments)), 0, scan.shape)
    if not area(line):
        return
    around = grow(line, size // 2, scan.shape)
    inner = shift(line, -around[0], -around[1])
    dark = darkness_round(grey_of(scan[window(around)]), inner, size)
    try:
        ink = sharpened(coverage_of(dark, inner), HAIRLINE_WIDTH * size) > 0.5
    except NoInkError:
        return
    owners, found = _owners(ink, segments, around), []
    for number, place in enumerate(ndimage.find_objects(owners), 1):
        if place is not None:
            mask = _without_specks(owners[place] == number)
            box = bounding_box(mask)
            label = class_label(segments[number - 1].text)
            found.append((label, mask[window(box)], shift(box, place[0].start, place[1].start)))
    x_high = np.array([box for label, _, box in found if label in _X_HEIGHT_LETTERS]).reshape(-1, 4)
    for label, mask, box in found:
        if len(x_high):
            near = x_high[np.argsort(np.abs(x_high[:, 1] - box[1]))[:_BASELINE_LETTERS]]
            baseline, x_height = np.median(near[:, 2]), np.median(near[:, 2] - near[:, 0])
            yield Glyph.on_line(label, mask, box[0], float(baseline), float(x_height))
        else:
            yield Glyph(label, mask)


def _owners(ink: Mask, segments: Sequence[Segment], around: Box) -> Array:
    """Number each pixel of ink by its glyph, from 1. `ink` lies in the box `around` of the page.

    Outlines are not exact, and those of kerned letters overlap. So a piece of ink that one outline
    nearly holds is that glyph's as a whole, and only letters that touch are cut at their outlines.
    Where two have an equal claim, the smaller glyph wins: an o lies under the hook of an f.
    """
    pieces, count = ndimage.label(ink, EIGHT_NEIGHBOURS)
    sizes = np.bincount(pieces.ravel()).clip(min=1)
    by_outline, by_piece = np.zeros(ink.shape, np.int32), np.zeros(count + 1, np.int32)
    best_share = np.full(count + 1, _MIN_OWNED_SHARE)
    for number, segment in sorted(enumerate(segments, 1), key=lambda pair: -area(pair[1].box)):
        box = grow(shift(segment.box, -around[0], -around[1]), 0, ink.shape)
        if area(box):
            outline = _outline(segment, shift(box, *around[:2]))
            by_outline[window(box)][outline] = number
            share = np.bincount(pieces[window(box)][outline], minlength=count + 1) / sizes
            by_piece[share >= best_share] = number
            best_share = np.maximum(best_share, share)
    return np.where(by_piece[pieces] > 0, by_piece[pieces], by_outline) * ink


def _outline(segment: Segment, box: Box) -> Mask:
    """Return the pixels of a box of the page that lie in a glyph's polygon."""
    canvas = Image.new("1", size_of(box)[::-1])
    points = [(column - box[1], row - box[0]) for row, column in segment.polygon]
    if len(points) > 1:
        ImageDraw.Draw(canvas).polygon(points, fill=1)
    return np.asarray(canvas)


def _without_specks(mask: Mask) -> Mask:
    pieces = ndimage.label(mask, EIGHT_NEIGHBOURS)[0]
    sizes = np.bincount(pieces[mask])
    large: Mask = (sizes >= min(_MIN_PIECE_SHARE * sizes.sum(), sizes.max()))[pieces]
    return large
