"""The commands that build a case from timetables and maps, and show its travel times."""

import csv
import io
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from dashboard import console
from dashboard.cli.running import DONE, SECONDS_BETWEEN_REPORTS, open_case


def import_gtfs(arguments: Namespace) -> int:
    from geodata.cases.copying import check_destination, copy_case
    from geodata.cases.side_tables import read_side_table
    from geodata.gtfs.assembling import OWN_TABLES, import_case
    from geodata.gtfs.calendar import parse_dates
    from geodata.gtfs.choices import Choices

    choices = Choices(
        dates=tuple(parse_dates(arguments.date)),
        agencies=tuple(arguments.agency),
        skip_routes=tuple(arguments.skip_routes),
        route_types=tuple(arguments.route_types),
        peak_buses=arguments.peak_buses,
        pull_outs=arguments.pull_outs,
    )
    check_destination(arguments.out, force=arguments.force)
    if arguments.osm:
        from geodata.osm.extract import check_extract

        check_extract(arguments.osm, str(arguments.osm))
    paths = {name: getattr(arguments, name) for name in OWN_TABLES}
    tables = {name: partial(read_side_table, path) for name, path in paths.items() if path}
    imported = import_case(arguments.feeds, tables, choices, _occasional_progress())
    if arguments.osm:
        from geodata.gtfs.assembling import with_map

        imported = with_map(imported, arguments.osm, str(arguments.osm), _occasional_progress())
    for warning in imported.case.warnings:
        console.tell(f"Warning: {warning}")
    copy_case(imported.case, arguments.out, force=arguments.force)
    console.show([*imported.report, f"Wrote {imported.case.settings.name} to {arguments.out}."])
    return DONE


def add_map(arguments: Namespace) -> int:
    from geodata.cases.copying import case_files, check_destination, copy_case
    from geodata.osm import adding, overpass
    from geodata.progress import Progress

    check_destination(arguments.out, force=arguments.force)
    case, progress = open_case(arguments.case), Progress(_occasional_progress())
    if arguments.download:
        console.tell(overpass.what_is_sent(case))
        mapped = adding.download_map(case, case_files(case), progress)
    else:
        mapped = adding.add_map(case, case_files(case), arguments.osm, str(arguments.osm), progress)
    for warning in mapped.case.warnings:
        if warning not in case.warnings:
            console.tell(f"Warning: {warning}")
    copy_case(mapped.case, arguments.out, force=arguments.force)
    console.show([*mapped.report, f"Wrote {case.settings.name} to {arguments.out}."])
    return DONE


def travel(arguments: Namespace) -> int:
    from geodata.cases.side_tables import PAIRS, read_side_table
    from geodata.contents.positions import check_positions, table_points
    from geodata.findings import Findings, some
    from geodata.formats.tables.cells import cell_text
    from geodata.formats.tables.columns import plain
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
    console.show_table(lines)
    return DONE


def _occasional_progress() -> Callable[[str, float], None]:
    said = time.monotonic()

    def tell(words: str, share: float) -> None:
        nonlocal said
        if time.monotonic() - said >= SECONDS_BETWEEN_REPORTS:
            said = time.monotonic()
            console.tell(f"{share:.0%}: {words}.")

    return tell
