"""The typefaces of the exports: Inter, then whatever this computer has for other scripts."""

import logging
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontPath, FontProperties

from dashboard.assets_folder import ASSETS

#: Tried before the computer's other fonts. Matplotlib brings the first.
_PREFERRED = (
    "DejaVu Sans",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Arial Unicode MS",
)
#: These claim every letter, and draw a box for each.
_PLACEHOLDERS = ("lastresort", "adobeblank")


def font(text: str, size: float, bold: bool = False) -> FontProperties:
    """A font with every letter of `text` that any installed font has."""
    families = _usual_families()
    for letter in dict.fromkeys("" if text.isascii() else text):
        if not any(_has(_file_of(family), letter) for family in families):
            families += _family_with(letter)
    return _font(families, size, bold)


@cache
def _font(families: tuple[str, ...], size: float, bold: bool) -> FontProperties:
    weight = "semibold" if bold else "normal"
    return FontProperties(family=[*families, "sans-serif"], size=size, weight=weight)


@cache
def _usual_families() -> tuple[str, ...]:
    # Otherwise each use of a fallback's nearest weight is reported.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    for path in sorted((ASSETS / "fonts").glob("*.ttf")):
        font_manager.fontManager.addfont(path)
    installed = set(font_manager.get_font_names())
    return ("Inter", *(name for name in _PREFERRED if name in installed))


@cache
def _file_of(family: str) -> FontPath:
    return font_manager.findfont(FontProperties(family=[family]))


@lru_cache(maxsize=10_000)
def _family_with(letter: str) -> tuple[str, ...]:
    """One family, or none."""
    for entry in _installed():
        if _has(FontPath(entry.fname, entry.index), letter):
            return (entry.name,)
    return ()


@cache
def _installed() -> list[FontEntry]:
    """The plainest first."""
    manager = font_manager.fontManager
    # Matplotlib lists the computer's fonts once for good, and so misses any installed since.
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    real = (
        entry
        for entry in manager.ttflist
        if not any(word in entry.name.lower().replace(" ", "") for word in _PLACEHOLDERS)
        and Path(entry.fname).is_file()
    )
    return sorted(
        real, key=lambda e: (e.style != "normal", e.weight != 400, "Sans" not in e.name, e.name)
    )


def _has(file: FontPath, letter: str) -> bool:
    try:
        return font_manager.get_font(file).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError):
        return False
