"""Write HTML for Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape


def html_table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a sentence and a table under it, in which all text stays text."""
    lines = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
        for tag, cells in [("th", headings), *(("td", row) for row in rows)]
    )
    # The classes keep Jupyter from reading a name with dollar signs as a formula.
    body = f"<p>{escape(caption)}</p><table>{lines}</table>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
