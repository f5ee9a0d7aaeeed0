"""A page's pixels, colours and fonts in PowerPoint's terms."""

from typing import Any

from pptx.dml.color import RGBColor
from pptx.util import Emu

from dashboard.exports.pages import Box

_EMU_PER_PIXEL = 9525
#: On every computer that has PowerPoint, and narrower than the font that pages are laid out for.
_FONT = "Arial"


def length(pixels: float) -> Emu:
    return Emu(round(pixels * _EMU_PER_PIXEL))


def place(box: Box) -> list[Emu]:
    return [length(pixels) for pixels in box]


def colour(code: str) -> Any:
    return RGBColor(*bytes.fromhex(code[1:]))  # type: ignore[no-untyped-call]


def fill(paint: Any, code: str) -> None:
    paint.solid()
    paint.fore_color.rgb = colour(code)


def set_font(font: Any, size: float, code: str, *, bold: bool = False) -> None:
    font.name, font.size, font.bold = _FONT, length(size), bold
    font.color.rgb = colour(code)
