"""The tables of a case: their columns, what each holds, and the other names that it goes by."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from geodata.limits import MAX_TABLE_ROWS
from solver.costs import PRICES
from solver.limits import OF_A_TYPE, POWER, SIZE_LIMITS
from solver.problem.network import DAYS, SLOTS
from solver.problem.scenario import MAX_GARAGES, MAX_ROUTES

Kind = Literal["id", "text", "choice", "buses", "money", "measure", "lat", "lon"]
NUMERIC = ("buses", "money", "measure", "lat", "lon")


def plain(name: str) -> str:
    """A name without its case, spacing, punctuation or bracketed unit."""
    name = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", unicodedata.normalize("NFKC", name[:200]))
    return re.sub(r"[\W_]", "", name.casefold())


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    #: Space-separated, the likeliest first.
    synonyms: str = ""
    required: bool = False
    #: For a choice: each value, and its space-separated synonyms.
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    name: str
    columns: tuple[Column, ...]
    max_rows: int = MAX_TABLE_ROWS
    #: Whether faulty cells wait in the table, since their rows may yet be left out.
    holds_faults: bool = False
    #: Headings in `plain` form that serve as the id where there is none, the likeliest first.
    id_stand_ins: tuple[str, ...] = ()

    @cached_property
    def headings(self) -> dict[str, tuple[Column, int]]:
        """Each known heading in `plain` form, with its column and its rank (0 is the own name)."""
        return {
            plain(heading): (column, rank)
            for column in self.columns
            for rank, heading in enumerate([column.name, *column.synonyms.split()])
        }

    def unclipped(self, heading: str) -> str:
        """The heading that a shapefile cut to ten letters, where only one column fits."""
        if len(heading) != 10 or plain(heading) in self.headings:
            return heading
        fits = {
            column.name: name
            for column in self.columns
            for name in reversed([column.name, *column.synonyms.split()])
            if plain(heading) in (plain(name[:10]), plain(name)[:10])
        }
        return fits.popitem()[1] if len(fits) == 1 else heading

    def id_rank(self, heading: str) -> int | None:
        """How likely a map layer's property is to be the id (0 is surest); None if it is not."""
        column, rank = self.headings.get(plain(self.unclipped(heading)), (None, None))
        return rank if column and column.name == "id" else None


def _position(*prefixes: str, required: bool = False) -> tuple[Column, Column]:
    def names(*words: str) -> str:
        return " ".join(f"{prefix}{word} {word}{prefix}" for prefix in prefixes for word in words)

    def column(kind: Literal["lat", "lon"], *words: str) -> Column:
        name = f"{prefixes[0]}_{kind}".lstrip("_")
        others = [word for word in names(kind, *words).split() if word != plain(name)]
        return Column(name, kind, " ".join(others), required)

    return (
        column("lat", "latitude", "y", "northing"),
        column("lon", "longitude", "long", "lng", "x", "easting"),
    )


def _demand(day: str, period: str) -> Column:
    days = [day, ""] if day == "weekday" else [day, day[:3]]
    periods = ["all_day", "base"] if period == "all_day" else [period, f"{period}_peak"]
    name = f"{day}_{period}"
    # A bare "AM peak" is usually the whole peak fleet, all-day buses included: not our `am`.
    synonyms = [
        f"{one}_{other}{end}"
        for one in days
        for other in periods
        for end in ("", "_buses")
        if (one or other == period) and "peak" not in other and f"{one}_{other}{end}" != name
    ]
    if name == "weekday_all_day":
        synonyms += LONE_DEMAND
    return Column(name, "buses", " ".join(synonyms))


#: Headings that mean `weekday_all_day` only where the table has no other weekday column.
LONE_DEMAND = ("buses", "pvr", "vehicles", "peakbuses", "peakvehicles")

_GARAGE = "garage_id depot depot_id garage_code depot_code"
_ROUTE = "route_id route_number route_no line line_id"
_SLOT = (
    Column("route", "id", _ROUTE, required=True),
    Column(
        "day",
        "choice",
        "day_type",
        required=True,
        choices={"weekday": "weekdays", "saturday": "sat", "sunday": "sun"},
    ),
    Column(
        "period", "choice", required=True, choices={"all_day": "", "am": "am_peak", "pm": "pm_peak"}
    ),
)

GARAGES = Layout(
    "garages",
    (
        Column("id", "id", "garage_id depot_id garage_code depot_code code garage depot", True),
        Column("name", "text", "garage_name depot_name"),
        *_position(""),
        Column("status", "choice", choices={"existing": "current", "candidate": "proposed new"}),
        *(Column(limit.key, "buses", limit.synonyms) for limit in SIZE_LIMITS),
        *(Column(price.key, "money", price.synonyms) for price in PRICES if price.in_case),
        Column("bus_types", "text", "bus_type vehicle_types"),
        Column("upgrades", "text", "upgrade"),
        Column(OF_A_TYPE.key, "text"),
        Column(POWER.key, "measure"),
    ),
    MAX_GARAGES,
    id_stand_ins=(
        *("name", "garagename", "depotname", "facilityname", "sitename", "yardname"),
        *("facility", "site", "yard", "title", "label"),
    ),
)
ROUTES = Layout(
    "routes",
    (
        Column("id", "id", f"{_ROUTE} route route_short_name", required=True),
        Column("name", "text", "route_name line_name route_long_name"),
        Column("bus_type", "text", "vehicle_type"),
        Column("current_garage", "id", f"current_depot garage {_GARAGE}"),
        Column("group", "id", "interline_group"),
        *_position("start", "from", "origin"),
        *_position("end", "to", "destination"),
        *(_demand(day, period) for day, period in SLOTS),
        *(Column(f"{day}_reliefs", "measure") for day in DAYS),
        *_position("relief"),
        Column("longest_run_km", "measure"),
    ),
    MAX_ROUTES,
)
COSTS = Layout(
    "costs",
    (
        *_SLOT,
        Column("garage", "id", _GARAGE, required=True),
        Column("annual_cost", "money", "cost_per_year cost", required=True),
    ),
)
PULLS = Layout(
    "pulls",
    (
        *_SLOT,
        Column("kind", "choice", required=True, choices={"out": "pull_out", "in": "pull_in"}),
        *_position("", required=True),
        Column("per_bus", "measure", required=True),
    ),
)
LEGS = Layout(
    "legs",
    (
        *_position("from", "start", required=True),
        *_position("to", "end", required=True),
        Column("minutes", "measure", "mins", required=True),
        Column("km", "measure", "kilometres kilometers"),
        Column("count", "measure"),
    ),
)
LAYOUTS = {layout.name: layout for layout in (GARAGES, ROUTES, COSTS, PULLS, LEGS)}
