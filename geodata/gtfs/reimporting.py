"""Importing a case's feeds again with other choices, and keeping the planner's own work."""

import tomllib
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from geodata.cases.case import Case, case_from_files
from geodata.cases.editing import CaseFiles, with_column, with_settings, without_row
from geodata.cases.parts import in_memory
from geodata.cases.side_tables import table_among
from geodata.gtfs.assembling import ImportedCase, checksums, import_case
from geodata.gtfs.choices import Choices, RouteFacts
from geodata.gtfs.feeds import FeedSource
from geodata.gtfs.record import ImportRecord
from geodata.gtfs.route_tables import FACTS

_OWN = "The case"
#: What an import replaces, apart from the streets and a few settings.
_FROM_THE_FEED = ("routes.csv", "pulls.csv", "routes.geojson")


def buses_were_edited(case: Case, files: CaseFiles, record: ImportRecord) -> bool:
    return checksums(case, files)["buses"] != record.made.get("buses")


def reimport(
    case: Case,
    files: CaseFiles,
    record: ImportRecord | None,
    feeds: Sequence[FeedSource],
    choices: Choices,
    on_progress: Callable[[str, float], None] | None = None,
) -> ImportedCase:
    """`choices.skip_routes` are ids. `record` is None for a case that was made elsewhere."""
    cells = dict(record.left_out) if record else {}
    for route in case.network.routes:
        cells[route.id] = {key: getattr(route, key) or "" for key in ("name", *FACTS)}
    homes = {garage.id for garage in case.network.garages}
    facts = {
        key: {
            id: own[key]
            for id, own in cells.items()
            if own.get(key) and id not in choices.skip_routes
            if key != "current_garage" or own[key] in homes
        }
        for key in FACTS
    }
    choices = replace(choices, routes={k: RouteFacts(_OWN, v) for k, v in facts.items() if v})
    tables = {
        name: partial(table_among, in_memory(files), f"{name}.csv")
        for name in ("garages", "legs")
        if f"{name}.csv" in files
    }
    fresh = import_case(feeds, tables, choices, on_progress)

    routes = fresh.case.network.routes
    kept = _without_routes(case, files, {route.id for route in routes})
    streets = checksums(case, files)["streets"]
    if record and streets == record.made.get("streets"):
        kept.pop("streets.geojson", None)
    merged = {**fresh.files, **{n: data for n, data in kept.items() if n not in _FROM_THE_FEED}}
    names = [cells.get(route.id, {}).get("name") or route.name for route in routes]
    merged = _with_feed_settings(with_column(merged, "routes", "name", names), fresh.files)

    said = fresh.record.remarks
    warnings = [line for line in said["warnings"] if not line.startswith(f"{_OWN}:")]
    update = {
        "left_out": {id: cells.get(id, {}) for id in choices.skip_routes},
        "remarks": {**said, "warnings": warnings},
    }
    new_case = case_from_files(merged, case.network.name, draft=True)
    return ImportedCase(new_case, merged, fresh.report, fresh.record.model_copy(update=update))


def _without_routes(case: Case, files: CaseFiles, kept: Collection[str]) -> CaseFiles:
    """So that no given cost or ready scenario names a route that is gone."""
    files = {name: data for name, data in files.items() if name not in _FROM_THE_FEED}
    for route in case.network.routes:
        if route.id not in kept:
            files = without_row(files, "routes", route.id)
    return files


def _with_feed_settings(files: CaseFiles, imported: CaseFiles) -> CaseFiles:
    own, new = (tomllib.loads(f["case.toml"].decode("utf-8-sig")) for f in (files, imported))
    presets = {key: value for key, value in own.get("presets", {}).items() if key != "interlined"}
    sources = own.get("sources", [])
    sources = [sources] if isinstance(sources, str) else sources
    values = {
        "notes": new["notes"],
        "days_per_year": new["days_per_year"],
        "sources": new["sources"] + [s for s in sources if not s.startswith("GTFS feed ")],
    }
    if "presets" in own or "presets" in new:
        values["presets"] = presets | new.get("presets", {})
    return with_settings(files, values)
