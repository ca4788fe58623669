"""Find the ink of a page's text, and its lines in reading order.

`page_layout` runs the steps. `coloured_ink` brings the page to grey. `polarity`, `survey` and
`skew` take a first look at a small overview, and `upright` straightens the page. `ink` tells ink
from paper, keeping `faded_ink` and dropping `show_through`. `text_lines` makes lines of the pieces
of that `page_ink`, by way of `lines`, `pictures`, `clutter`, `columns`, `assignment`, `leaders` and
`type_sizes`, unless they are `given_lines`. `remainder` accounts for all the ink that is then on no
line.

Unless they say otherwise, lengths are in units of `size`: the usual height of a piece of ink,
which is near the x-height. The thresholds are empirical. Check a change to one on the generated
pages of the tests and with `benchmarks.pages`.
"""

from hnb_core.pages.layout.page_layout import PageLayout, Strip, find_layout

__all__ = ["PageLayout", "Strip", "find_layout"]
