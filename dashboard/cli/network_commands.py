"""The commands that build a case from timetables and show its travel times."""

import csv
import io
import time
from argparse import Namespace
from collections.abc import Callable

from dashboard.cli import console
from dashboard.cli.commands import DONE, SECONDS_BETWEEN_REPORTS, open_case


def import_gtfs(arguments: Namespace) -> int:
    from geodata.copying import check_destination, copy_case
    from geodata.gtfs.assembling import assemble, read_own_tables
    from geodata.gtfs.importing import import_feeds, parse_dates

    dates = parse_dates(arguments.date)
    check_destination(arguments.out, force=arguments.force)
    own = read_own_tables(arguments.garages, arguments.current, arguments.legs)
    imported = import_feeds(arguments.feeds, dates=dates, on_progress=_occasional_progress())
    case = assemble(imported, own)
    for warning in case.warnings:
        console.tell(f"Warning: {warning}")
    copy_case(case, arguments.out, force=arguments.force)
    fitted = [] if own.legs is None else [case.deadhead_model.roads.correction.sentence()]
    console.show([*imported.report, *fitted, f"Wrote {imported.name} to {arguments.out}."])
    return DONE


def travel(arguments: Namespace) -> int:
    from geodata.findings import Findings, some
    from geodata.positions import check_positions, table_points
    from geodata.side_tables import PAIRS, read_side_table
    from geodata.tables.cells import cell_text
    from geodata.tables.columns import plain
    from geodata.travel.roads import MAX_KM_FROM_STREETS

    findings = Findings()
    pairs = read_side_table(arguments.pairs, PAIRS, findings)
    findings.raise_problems()
    case = open_case(arguments.case)
    check_positions([pairs, *case.contents.tables.values()], {}, findings)
    findings.raise_problems()
    runs = case.deadhead_model.roads.between(
        table_points(pairs, "from_"), table_points(pairs, "to_")
    )
    for warning in findings.warnings:
        # Further columns are not ignored here: they are printed again.
        if warning not in case.warnings and "does not use" not in warning:
            console.tell(f"Warning: {warning}")
    if straight := [row for row, off in zip(pairs.row_numbers, runs.unmapped, strict=True) if off]:
        console.tell(
            f"Warning: {pairs.source}, row {some(straight)}: a straight-line estimate, as the "
            f"streets do not connect or an end is over {MAX_KM_FROM_STREETS} km from them."
        )
    columns = [
        *pairs.columns.items(),
        *((f"given_{n}" if plain(n) in ("km", "minutes") else n, c) for n, c in pairs.extras),
        ("km", [f"{km:.4f}" for km in runs.km]),
        ("minutes", [f"{60 * hours:.2f}" for hours in runs.hours]),
    ]
    rows = zip(*([name, *map(cell_text, cells)] for name, cells in columns), strict=True)
    lines = []
    for row in rows:
        csv.writer(line := io.StringIO()).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n"))
    console.show(lines)
    return DONE


def _occasional_progress() -> Callable[[str, float], None]:
    said = time.monotonic()

    def tell(words: str, share: float) -> None:
        nonlocal said
        if time.monotonic() - said >= SECONDS_BETWEEN_REPORTS:
            said = time.monotonic()
            console.tell(f"{share:.0%}: {words}.")

    return tell
