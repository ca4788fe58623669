"""Write the specimen of a book, or of two side by side, as one HTML file that needs no network."""

import base64
import io
import os
import unicodedata
from collections.abc import Sequence, Set
from html import escape
from pathlib import Path

from PIL import Image

from hnb_core.files.atomic import atomic_path
from hnb_core.pages.books.book import Book
from hnb_core.pages.sorts.decisions import Note
from hnb_core.pages.sorts.sort import Sort
from hnb_core.pages.specimen.contents import Crop, Specimen, specimen_of
from hnb_core.pages.specimen.founts import Fount
from hnb_core.pages.specimen.matching import matching_sorts
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress
from hnb_core.support.wording import counted

_X_HEIGHT = 28  # screen pixels, for the most used fount
_BAR_MM = 5
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_LEGEND = (
    "Each sort shows its most typical impressions, after its label and the number of all its "
    "impressions. A grey label with a question mark is the program's reading, which nobody has "
    "confirmed. Point at an impression for its page and line."
)


def write_specimen(
    book: Book,
    path: str | os.PathLike[str],
    other: Book | None = None,
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> None:
    """Write a book's sorts in real impressions, to scale and by fount.

    Parameters
    ----------
    book, path
        A book that has been read, and the ``.html`` file to write.
    other
        A second book. The sorts that match are then set side by side, with their difference.
    progress, cancel
        As for `read_page`, but with numbers of pages.

    Raises
    ------
    InputError
        If a book has not been read, or the file cannot be written.
    """
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a specimen must be an .html file")
    with atomic_path(path) as temporary:
        first = specimen_of(book, progress, cancel)
        if other is None:
            title, body = first.title, _book(first, _zoom(first), set())
        else:
            second = specimen_of(other, progress, cancel)
            if second.title == first.title:
                first = first._replace(title=f"{first.title} (first)")
                second = second._replace(title=f"{second.title} (second)")
            title = f"{first.title} and {second.title}"
            body = _two_books(book, first, other, second)
        style = Path(__file__).with_name("specimen.css").read_text("utf-8")
        temporary.write_text(
            '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>The type of {escape(title)}</title><style>{style}</style>\n"
            f"<h1>The type of {escape(title)}</h1><p>{_LEGEND}</p>\n{body}</html>\n",
            "utf-8",
            errors="replace",
        )


def _zoom(specimen: Specimen) -> float:
    """Return the screen pixels for each of the scan's."""
    return _X_HEIGHT / next((x.x_height for x in specimen.founts if x.x_height), _X_HEIGHT)


def _two_books(book: Book, first: Specimen, other: Book, second: Specimen) -> str:
    zoom, other_zoom = _zoom(first), _zoom(second)
    scale = "The scans do not both state a resolution, so their texts are shown at one x-height."
    if first.pixels_per_mm and second.pixels_per_mm:
        other_zoom = zoom * first.pixels_per_mm / second.pixels_per_mm
        scale = "Both books are shown to one scale."
    pairs = matching_sorts(first.sorts, second.sorts)
    rows = []
    for one, another in pairs:
        overlay = book.overlay(one, another, other)
        rows.append(
            f"<tr><td>{_sort(one, first, zoom)}<td>{_sort(another, second, other_zoom)}<td>"
            f'<img class="overlay" alt="The two means" src="{_data_url(overlay.picture())}"> '
            f"{overlay.difference:.0%}"
        )
    titles = escape(first.title), escape(second.title)
    return (
        f"<h2>{counted(len(pairs), 'matching pair')}</h2><p>{scale} In the third column the two "
        "sorts' means are brought to one height and overlaid. Ink that only the first has is blue, "
        "and that of the second orange. The figure is their share of all the ink.</p>"
        f'<div class="pairs"><table><tr><th>{titles[0]}<th>{titles[1]}<th>Difference\n'
        + "\n".join(rows)
        + f"</table></div><h2>Only in {titles[0]}</h2>{_book(first, zoom, {x for x, _ in pairs})}"
        + f"<h2>Only in {titles[1]}</h2>{_book(second, other_zoom, {x for _, x in pairs})}"
    )


def _book(specimen: Specimen, zoom: float, matched: Set[Sort]) -> str:
    """Return a book's founts, without the sorts that have been shown as `matched`."""
    sorts, pages = [*specimen.sorts, *specimen.omitted], counted(specimen.page_count, "page")
    about = f"The book has {_totals(sorts)} on {pages}."
    if specimen.omitted:
        about += f" The rarest of those without a name are not shown: {_totals(specimen.omitted)}."
    if specimen.pixels_per_mm:
        width = _BAR_MM * specimen.pixels_per_mm * zoom
        about += f' Scale: <span class="bar" style="width:{width:.1f}px"></span> {_BAR_MM} mm.'
    else:
        about += " Its scans do not state one resolution, so lengths are in pixels."
    founts = (_fount(fount, specimen, zoom, matched) for fount in specimen.founts)
    return f"<p>{about}</p>\n{''.join(founts)}"


def _fount(fount: Fount, specimen: Specimen, zoom: float, matched: Set[Sort]) -> str:
    def length(pixels: float) -> str:
        per_mm = specimen.pixels_per_mm
        return f"{pixels / per_mm:.1f} mm" if per_mm else f"{pixels:,.0f} pixels"

    def sheet(sorts: Sequence[Sort]) -> str:
        ordered = sorted(sorts, key=_alphabetical)
        return f'<div class="sorts">{"".join(_sort(x, specimen, zoom) for x in ordered)}</div>'

    def is_stray(sort: Sort) -> bool:
        is_noted = sort.tag or sort.note or any(specimen.crops[sort.number][0].note)
        return sort.count == 1 and not (sort.confirmed or is_noted)

    size = f"x-height {length(fount.x_height)}" if fount.x_height else "initials"
    measures = f"{_totals(fount.sorts)}."
    if pitch := specimen.pitches[fount.x_height]:
        measures = f"20 lines measure {length(20 * pitch)}. {measures}"
    sorts = [sort for sort in fount.sorts if sort not in matched]
    body = sheet([sort for sort in sorts if not is_stray(sort)])
    if strays := [sort for sort in sorts if is_stray(sort)]:
        summary = f"{counted(len(strays), 'impression')} like no other, and not named"
        body += f"<details><summary>{summary}</summary>{sheet(strays)}</details>"
    return f'<h3>{escape(fount.style)}, {size}</h3><p class="measures">{measures}</p>{body}\n'


def _sort(sort: Sort, specimen: Specimen, zoom: float) -> str:
    label = f'<span class="label">{escape(sort.label)}</span>'
    if not sort.confirmed:
        label = f'<span class="label unnamed">{escape(sort.label)}<small> ?</small></span>'
    crops = specimen.crops[sort.number]
    plain = "".join(_image(crop, sort, zoom) for crop in crops if not any(crop.note))
    notes = [escape(sort.note)] + [
        f"{_image(crop, sort, zoom)} {_note(crop.note)} <small>{escape(crop.place)}</small>"
        for crop in crops
        if any(crop.note)
    ]
    return (
        f"<figure><figcaption>{label}<small>× {sort.count:,}</small> {_note(Note(sort.tag))}"
        f'</figcaption><div class="impressions">{plain}</div>'
        + "".join(f'<p class="note">{note}</p>' for note in notes if note)
        + "</figure>\n"
    )


def _note(note: Note) -> str:
    tag = f'<span class="tag">{escape(note.tag)}</span>' if note.tag else ""
    return f"{tag} {escape(note.text)}".strip()


def _image(crop: Crop, sort: Sort, zoom: float) -> str:
    height, width = crop.pixels.shape[:2]
    style = f"width:{width * zoom:.1f}px;height:{height * zoom:.1f}px"
    style += f";vertical-align:{-crop.descent * zoom:.1f}px"
    return (
        f'<img alt="{escape(sort.label)}" title="{escape(crop.place)}" '
        f'style="{style}" src="{_data_url(crop.pixels)}">'
    )


def _data_url(pixels: Array) -> str:
    Image.fromarray(pixels).save(file := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def _totals(sorts: Sequence[Sort]) -> str:
    impressions = counted(sum(sort.count for sort in sorts), "impression")
    return f"{counted(len(sorts), 'sort')} in {impressions}"


def _alphabetical(sort: Sort) -> tuple[bool, str, str, int]:
    """Order letters before signs, with ä after a and ſ after s."""
    plain = unicodedata.normalize("NFKD", sort.label)
    return not sort.label[0].isalpha(), plain, sort.label, -sort.count
