"""From a page's ink to its lines of text, each with all of its pieces."""

from hnb_core.pages.layout.assignment import assign_pieces
from hnb_core.pages.layout.clutter import Clutter, may_be_letter
from hnb_core.pages.layout.columns import reading_order, split_at_gutters
from hnb_core.pages.layout.leaders import with_page_numbers
from hnb_core.pages.layout.lines import LETTER_HEIGHTS, Line, chain_lines
from hnb_core.pages.layout.page_ink import PageInk
from hnb_core.pages.layout.type_sizes import rows_of
from hnb_core.pages.pieces import Piece, of_height
from hnb_core.support.errors import InputError, note

# Where capitals prevail, small letters are little taller than commas, but they are wider.
_MIN_WIDE_LETTER_HEIGHT, _MIN_WIDE_LETTER_ASPECT = 0.55, 0.7
_OTHER_HEIGHTS = ((2.3, 12.0), (0.4, 2.3))  # of headings, and of small type and lone letters
_MAX_LETTERS = 100_000  # A page of a newspaper has half as many.


def find_lines(page: PageInk, slope: float) -> tuple[list[list[Line]], Clutter]:
    """Return a page's blocks of lines in reading order, and what it has besides.

    `slope` is the rows that the lines fall for each column.
    """
    size, dots = page.size, {dot for leader in page.leaders for dot in leader}
    pieces = [piece for piece in page.pieces if piece not in dots]
    letters = [piece for piece in pieces if _is_of_usual_type(piece, size)]
    if len(letters) > _MAX_LETTERS:
        raise InputError(f"the page has {len(letters):,} marks of one size: it is noise, not text")
    lines = chain_lines(letters, size)
    clutter = Clutter(page.mask, page.is_paper, lines, size)
    # Chains of one or two pieces are mostly commas, or fragments of larger letters. Those that
    # belong to no other line get their turn below.
    lines = [clutter.trim(line) for line in lines if len(line.letters) > 2]
    lines = clutter.keep_text(split_at_gutters(lines, size, slope))
    in_lines = {piece for line in lines for piece in line.letters}
    clean = [piece for piece in pieces if piece in in_lines or not clutter.covers(piece)]
    left_over = assign_pieces(lines, clean)
    for heights in _OTHER_HEIGHTS:
        chains = chain_lines(of_height(left_over, heights, size), size)
        more = [clutter.trim(line) for line in chains]
        kept = clutter.keep_text(lines + split_at_gutters(more, size, slope))
        more = [line for line in kept if line not in lines]
        left_over = assign_pieces(more, left_over)
        lines += more
    loose = [x for x in left_over if may_be_letter(x) and not clutter.is_at_edge(x)]
    numbers = chain_lines(of_height(loose, LETTER_HEIGHTS, size), size)
    assign_pieces(numbers, left_over)
    lines = [line for line in lines if line.pieces]
    lines = with_page_numbers(lines, numbers, page.leaders, slope, page.mask.shape[1])
    if clutter.has_picture():
        note("what looks like a picture, an ornament, music or a chart is left out")
    rows = rows_of(lines, size)
    blocks = reading_order(list(rows), size, slope)
    return [[line for row in block for line in rows[row]] for block in blocks], clutter


def _is_of_usual_type(piece: Piece, size: float) -> bool:
    """Whether a piece may start or steer a line, as a comma or the join of two lines must not."""
    is_wide = piece.width > _MIN_WIDE_LETTER_ASPECT * piece.height
    least = _MIN_WIDE_LETTER_HEIGHT if is_wide else LETTER_HEIGHTS[0]
    return least * size <= piece.height < LETTER_HEIGHTS[1] * size
