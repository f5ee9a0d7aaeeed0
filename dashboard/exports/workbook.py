"""Every table of a study, as an Excel workbook."""

import io
import re
import textwrap
from typing import Any

import xlsxwriter

from dashboard.exports import notes
from dashboard.exports.pages import printable
from dashboard.exports.records import allotments, one_plan
from dashboard.reporting import tables, words
from dashboard.reporting.colours import INK, MUTED
from dashboard.reporting.money import board_view
from dashboard.reporting.study import Study
from dashboard.reporting.tables import Cell, Column, Table
from geodata.formats.workbooks.writing import write_text
from solver.plan import PLANS

_LINE_POINTS, _TALLEST_ROW = 15, 409
_WIDEST_COLUMN, _WIDEST_PROSE = 44, 110
#: Excel allows 255 characters in a page's header, with its codes.
_LONGEST_HEADER = 240


def workbook(study: Study) -> bytes:
    study = one_plan(study)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": printable(notes.subject(study)), "comments": notes.stamp()})
        _summary(_Sheet(book, "Summary", study), study)
        for name, table in (
            ("Garages", _garages(study)),
            ("Routes", tables.routes_table(study)),
            ("Assignments", _assignments(study)),
            ("Heuristic moves", _moves(study)),
        ):
            sheet = _Sheet(book, name, study)
            sheet.listing(table, _WIDEST_COLUMN)
            if name == "Garages" and (note := notes.size_note(study)):
                sheet.row += 1
                sheet.paragraph(note, font_color=MUTED)
        _Sheet(book, "Assumptions", study).listing(notes.assumptions_table(study), _WIDEST_PROSE)
        if (fleets := _fleets(study)).rows:
            _Sheet(book, "Fleets", study).listing(fleets, _WIDEST_COLUMN)
    return file.getvalue()


def _summary(sheet: "_Sheet", study: Study) -> None:
    plans = tables.plans_table(study)
    sheet.fit(plans, _WIDEST_COLUMN)
    sheet.paragraph(notes.subject(study), bold=True, font_size=14)
    sheet.paragraph(study.headline)
    sheet.row += 1
    sheet.table(plans)
    sizes = "are in standard buses, and " * study.result.problem.fleets.typed
    sheet.paragraph(
        f"Figures are for a year. Garage sizes {sizes}include spares.", font_color=MUTED
    )
    if board := board_view(study.finding):
        sheet.row += 1
        sheet.table(board.table)
        sheet.paragraph(f"{board.sentence} {board.note}", font_color=MUTED)
    panes = tables.four_panes(study)
    broken = [
        f"{words.PLAN_TITLES[pane.name]}: {violation.message}"
        for pane in panes
        for violation in (pane.plan.violations if pane.plan else ())
    ]
    for title, lines in (
        ("Why there is no plan", list(dict.fromkeys(r for pane in panes for r in pane.reasons))),
        ("Cautions", [study.rests_on, *notes.caveats(study)]),
        ("Changes from base", notes.changes(study)),
        ("Broken limits", broken),
    ):
        if lines:
            sheet.row += 1
            sheet.paragraph(title, bold=True)
            for line in lines:
                sheet.paragraph(line)
    sheet.row += 1
    sheet.paragraph(notes.stamp(), font_color=MUTED)


def _garages(study: Study) -> Table:
    table = tables.garages_table(study)
    columns = (Column(f"{c.title} size", c.kind) if c.key in PLANS else c for c in table.columns)
    return Table(tuple(columns), table.rows)


def _fleets(study: Study) -> Table:
    panes = [pane for pane in tables.four_panes(study) if pane.plan and pane.problem.fleets.typed]
    texts = ("Plan", "Garage id", "Garage", "Type")
    return Table(
        (*map(Column, texts), Column("Buses, with spares", "count"), Column("kW", "count")),
        [
            (words.PLAN_TITLES[pane.name], use.id, study.garage_names[use.id], name, buses, kw)
            for pane in panes
            for use in (pane.plan.garages if pane.plan else ())
            for name, buses in use.fleet.items()
            for kw in [buses * pane.problem.kind(name).kw]
        ],
    )


def _assignments(study: Study) -> Table:
    texts = ("Plan", "Route", "Name", "Type", "Day", "Period", "Garage id", "Garage")
    return Table(
        (*map(Column, texts), Column("Buses", "count"), Column("Deadhead a year", "money")),
        [
            (words.PLAN_TITLES[pane.name], *row)
            for pane in tables.four_panes(study)
            for row in allotments(pane)
        ],
    )


def _moves(study: Study) -> Table:
    return Table(
        (
            Column("Move", "count"),
            Column("Stage", "count"),
            *map(Column, ("Route", "From", "To")),
            Column("Penalty a year", "change"),
        ),
        [
            (
                number,
                move.stage,
                " + ".join(move.routes),
                tables.garage_list(study, move.sources),
                study.garage_names[move.to],
                move.penalty,
            )
            for number, move in enumerate(study.moves, start=1)
        ],
    )


class _Sheet:
    """A worksheet, written from the top down."""

    def __init__(self, book: Any, name: str, study: Study) -> None:
        self.book, self.currency, self.row = book, study.currency, 0
        self.widths: list[int] = []
        self.sheet = sheet = book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # ids are text
        sheet.set_header(f"&L{_header_text(notes.subject(study))}&R&A")
        sheet.set_footer(f"&L{notes.stamp()}&R&P of &N")

    def listing(self, table: Table, widest: int) -> None:
        """A table that has the sheet to itself."""
        self.fit(table, widest)
        self.table(table)
        self.sheet.freeze_panes(1, 0)
        self.sheet.repeat_rows(0)
        self.sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)

    def fit(self, table: Table, widest: int) -> None:
        for n, column in enumerate(table.columns):
            cells = {row[n] for row in table.rows}
            lengths = [len(tables.cell_text(cell, column, self.currency)) + 4 for cell in cells]
            self.widths.append(min(max([len(column.title) + 5, *lengths]), widest))
            self.sheet.set_column(n, n, self.widths[n])

    def table(self, table: Table) -> None:
        self.sheet.set_row(self.row, 22)
        head = {"bold": True, "font_color": "#ffffff", "bg_color": INK, "valign": "vcenter"}
        styles = []
        for n, column in enumerate(table.columns):
            code = self._number_format(column)
            # Indents keep a heading clear of its filter button, and text clear of a number.
            side = {"align": "right", "indent": 2} if code else {"align": "left"}
            self._write(n, column.title, self.book.add_format(head | side))
            own = {"num_format": code} if code else {"num_format": "@", "text_wrap": True}
            styles.append(self.book.add_format(own | side | {"valign": "top"}))
        self.row += 1
        for row in table.rows:
            for n, cell in enumerate(row):
                self._write(n, cell, styles[n])
            self._end_row(max(map(_lines, row, self.widths)))

    def paragraph(self, text: str, font_size: int = 11, **style: object) -> None:
        look = self.book.add_format(
            {"text_wrap": True, "valign": "top", "font_size": font_size} | style
        )
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", look)
        self._write(0, text, look)
        scale = font_size / 11
        self._end_row(_lines(text, int(sum(self.widths) / scale)) * scale)

    def _end_row(self, lines: float) -> None:
        if lines > 1:
            self.sheet.set_row(self.row, min(lines * _LINE_POINTS + 2, _TALLEST_ROW))
        self.row += 1

    def _write(self, column: int, cell: Cell, style: Any) -> None:
        if cell is None or cell == "":
            return
        if not isinstance(cell, str):
            self.sheet.write_number(self.row, column, cell, style)
        else:
            write_text(self.sheet, self.row, column, cell, style)

    def _number_format(self, column: Column) -> str:
        symbol = words.money(0, printable(self.currency)).removesuffix("0").replace('"', "")
        money = f'"{symbol}"#,##0'
        codes = {
            "count": "#,##0",
            "money": f"{money};-{money}",
            "change": f"+{money};-{money};{money}",
        }
        return codes.get(column.kind, "")


def _header_text(text: str, most: int = 120) -> str:
    """In a page's header, & starts a code."""
    escaped = words.shortened(printable(text), most).replace("&", "&&")
    # XlsxWriter sees a picture's code even in "&&G", so bold is turned on and off in between.
    escaped = re.sub(r"&(?=G|\[)", "&&B&B", escaped)
    return escaped if len(escaped) <= _LONGEST_HEADER else _header_text(text, most - 10)


def _lines(cell: Cell, width: int) -> int:
    return len(textwrap.wrap(cell, width)) if isinstance(cell, str) and len(cell) > width else 1
