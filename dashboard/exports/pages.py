"""Pages, laid out once and then drawn as a picture, a PDF or PowerPoint slides.

Every page is 16:9, and is measured in screen pixels from the top left.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from dashboard.maps.space import text_width
from dashboard.reporting.colours import INK
from dashboard.reporting.study import Pane, Study

WIDTH, HEIGHT, MARGIN = 1280, 720, 36
INNER = WIDTH - 2 * MARGIN
#: A line of text is this many times as high as its size.
LEADING = 1.3
WASH, RULE, CAUTION = "#f3f5f7", "#dde2e7", "#7a4a00"


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def bottom(self) -> float:
        return self.y + self.height


def printable(text: str) -> str:
    """XML cannot hold control characters, and no font has them."""
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)


def wrap(text: str, size: float, width: float, most_lines: int = 99) -> list[str]:
    """Lines that fit `width`. A word that is too long is broken; too many lines end in "…"."""
    lines = [""]
    for word in printable(text).split():
        joined = f"{lines[-1]} {word}".lstrip()
        if text_width(joined, size) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and text_width(lines[-1] + letter, size) > width:
                lines.append("")
            lines[-1] += letter
    if len(lines) > most_lines:
        lines = [*lines[: most_lines - 1], lines[most_lines - 1][:-2] + "…"]
    return lines


@dataclass(frozen=True)
class Paragraph:
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    most_lines: int = 99
    space_before: float = 0
    #: The colour of a square before the text.
    swatch: str = ""

    def lines(self, width: float) -> list[str]:
        indent = 1.3 * self.size if self.swatch else 0
        return wrap(self.text, self.size, width - indent, self.most_lines)

    def fitted(self, width: float) -> str:
        """The text for a program that breaks lines itself."""
        lines = self.lines(width)
        return " ".join(lines) if lines[-1].endswith("…") else printable(self.text)

    def height(self, width: float) -> float:
        return self.space_before + len(self.lines(width)) * self.size * LEADING


@dataclass(frozen=True)
class Text:
    """Paragraphs from the top of a box; on a `fill`, they are padded."""

    box: Box
    paragraphs: list[Paragraph]
    fill: str = ""
    outline: str = ""
    right_aligned: bool = False

    @property
    def padding(self) -> float:
        return 10 if self.fill else 0


def text_from(x: float, y: float, width: float, paragraphs: list[Paragraph]) -> Text:
    """A text block as high as its paragraphs need."""
    return Text(Box(x, y, width, sum(p.height(width) for p in paragraphs)), paragraphs)


@dataclass(frozen=True)
class Grid:
    """One page's share of a table. The first row is the heading."""

    box: Box
    widths: list[float]
    numeric: list[bool]
    rows: list[list[Paragraph]]
    heights: list[float]
    #: Above and below each row's text.
    padding: float


CELL_PADDING = 7


@dataclass(frozen=True)
class Maps:
    """One map or two, with their captions above and their key below."""

    box: Box
    study: Study
    panes: tuple[Pane, ...]


@dataclass(frozen=True)
class Series:
    name: str
    values: list[float | None]
    colour: str
    #: One for each value, where bars are coloured by garage.
    colours: list[str] = field(default_factory=list)
    hollow: bool = False


@dataclass(frozen=True)
class Bars:
    """Level bars, side by side or stacked. Each carries its value, or each stack its `ends`."""

    box: Box
    categories: list[str]
    series: list[Series]
    stacked: bool = False
    #: The currency of the values; empty for buses.
    currency: str = ""
    ends: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Dots:
    name: str
    points: list[tuple[float, float]]
    colour: str
    hollow: bool = False
    crosses: bool = False


@dataclass(frozen=True)
class Curve:
    """Money against a number, both to scale. The line breaks where an amount is None."""

    box: Box
    x_title: str
    y_title: str
    line: list[tuple[float, float | None]]
    dots: list[Dots]
    currency: str
    #: Where the money axis starts, and how far apart its ticks are.
    floor: float
    step: float


Block = Text | Grid | Maps | Bars | Curve


@dataclass(frozen=True)
class Page:
    title: Text
    blocks: list[Block]
