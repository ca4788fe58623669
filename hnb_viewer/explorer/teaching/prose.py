"""The text of a lesson: paragraphs, emphasis and subscripts, with facts to fill in.

The marks are read before the facts are filled in, so a label that looks like a mark stays text.
"""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass
from string import Template
from typing import NamedTuple

from hnb_core import InputError
from hnb_viewer.explorer.model.names import unbroken

_MARKS = re.compile(
    r"""\\(?P<escaped>[*_>\\])
    | (?P<fact>\$\$|\$\{\w+\}|\$[A-Za-z_][A-Za-z0-9_]*)
    | (?P<lone>(?<!\S)\*(?!\S))
    | (?P<stars>\*\*?)
    | _(?:\{(?P<subscript>[^{}]+)\}|(?P<letter>[^\W_])(?!\w))""",
    re.VERBOSE,
)
_TAGS = {"*": "em", "**": "strong"}
_SET_OFF = "> "


class Span(NamedTuple):
    text: str
    tags: tuple[str, ...] = ()  # of HTML: em, strong and sub


class Paragraph(NamedTuple):
    spans: tuple[Span, ...]
    set_off: bool = False  # as a formula is


@dataclass(frozen=True)
class Prose:
    """Formatted text. `str` gives it without the formatting, on one line."""

    paragraphs: tuple[Paragraph, ...] = ()

    @classmethod
    def plain(cls, text: str, *tags: str) -> "Prose":
        """Return one paragraph with some tags, in which nothing is a mark."""
        line = " ".join(text.split())
        return cls((Paragraph((Span(line, tags),)),) if line else ())

    @classmethod
    def parse(cls, text: str) -> "Prose":
        """Read the marks that docs/lessons.md lists. Raises InputError if one is left open."""
        lines = (" ".join(block.split()) for block in re.split(r"\n\s*\n", text))
        return cls(
            tuple(
                Paragraph(_spans(line.removeprefix(_SET_OFF)), line.startswith(_SET_OFF))
                for line in lines
                if line
            )
        )

    def __bool__(self) -> bool:
        return bool(self.paragraphs)

    def __add__(self, other: "Prose") -> "Prose":
        return Prose(self.paragraphs + other.paragraphs)

    def __str__(self) -> str:
        return " ".join("".join(span.text for span in spans) for spans, _ in self.paragraphs)

    def html(self) -> str:
        """Return it as HTML that Qt's labels can show, with all of its text escaped."""
        blocks = []
        for spans, set_off in self.paragraphs:
            start = '<p align="center">' if set_off else "<p>"
            blocks.append(f"{start}{''.join(map(_html_of, spans))}</p>")
        return "".join(blocks)

    def fact_names(self) -> list[str]:
        """Return the names that follow a $. Raises InputError if a $ has none."""
        templates = [Template(span.text) for spans, _ in self.paragraphs for span in spans]
        if not all(template.is_valid() for template in templates):
            raise InputError("a $ must begin the name of a fact. Write $$ for the sign")
        return [name for template in templates for name in template.get_identifiers()]

    def filled(self, fact: Callable[[str], str]) -> "Prose":
        """Return it with each $name replaced by what `fact` gives for that name."""
        values = {name: fact(name) for name in set(self.fact_names())}

        def fill(span: Span) -> Span:
            return Span(Template(span.text).substitute(values), span.tags)

        return Prose(tuple(Paragraph(tuple(map(fill, s)), off) for s, off in self.paragraphs))


def _spans(line: str) -> tuple[Span, ...]:
    spans: list[Span] = []
    tags: set[str] = set()
    position = 0

    def add(text: str, *more_tags: str) -> None:
        if text:
            spans.append(Span(text, (*sorted(tags), *more_tags)))

    for mark in _MARKS.finditer(line):
        add(line[position : mark.start()])
        position = mark.end()
        if mark["stars"]:
            tags ^= {_TAGS[mark["stars"]]}
        elif subscript := mark["subscript"] or mark["letter"]:
            add(subscript, "sub")
        else:
            add(mark["escaped"] or mark[0])
    add(line[position:])
    if tags:
        raise InputError("a * begins emphasis that its paragraph never ends")
    return tuple(spans)


def _html_of(span: Span) -> str:
    text = html.escape(unbroken(span.text))
    for tag in span.tags:
        text = f"<{tag}>{text}</{tag}>"
    return text
