"""Names in any script, and with any character, reach the exports whole."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from matplotlib import font_manager

from dashboard.exports.canvas import Canvas, drawing
from dashboard.exports.fonts import font
from dashboard.exports.formats import export
from dashboard.exports.pages import Box, Paragraph
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from solver.solve import solve


def letters_in(path):
    return font_manager.get_font(path).get_charmap()


@pytest.mark.parametrize("text", ["อู่บางเขน", "बस डिपो"], ids=["Thai", "Hindi"])
def test_any_installed_font_that_has_the_letters_is_used(text):
    wanted = {ord(letter) for letter in text}
    if not any(wanted <= letters_in(path).keys() for path in font_manager.findSystemFonts()):
        pytest.skip("this computer has no font for the script")
    families = font(text, 12).get_family()
    files = [font_manager.findfont(font_manager.FontProperties(family=[f])) for f in families]
    assert wanted <= {code for file in files for code in letters_in(file)}


def test_hebrew_runs_from_right_to_left():
    """Yod is a short mark and shin is tall, so the side with more ink tells which came first."""
    with drawing():
        canvas = Canvas(Box(0, 0, 400, 80))
        canvas.write(Paragraph("ששש" + "י" * 8, 40), 10, 10, 380)
        canvas.figure.savefig(file := io.BytesIO(), format="rgba")
    ink = (np.frombuffer(file.getvalue(), np.uint8).reshape(80, 400, 4)[:, :, 0] < 128).sum(axis=0)
    inked = np.flatnonzero(ink)
    middle = (inked[0] + inked[-1]) // 2
    assert ink[middle:].sum() > 1.5 * ink[:middle].sum()


def test_codes_in_a_name_or_a_currency_leave_the_workbook_whole(tiny):
    case = replace(
        tiny,
        network=replace(tiny.network, name="P&G &[Picture] Transit"),
        settings=tiny.settings.model_copy(update={"currency": "k\x0br"}),
    )
    book = openpyxl.load_workbook(
        io.BytesIO(export(Study(case, solve(case.network), View()), "xlsx"))
    )
    assert book["Summary"]["A1"].value.startswith("P&G &[Picture] Transit")
    assert book["Summary"].oddHeader.left.text.replace("&B", "").startswith("P&&G &&[Picture]")
    assert any("k r" in cell.number_format for row in book["Summary"].rows for cell in row)
