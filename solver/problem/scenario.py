"""A scenario: what a planner changes in a case. None always means "as in the case"."""

from collections import Counter
from collections.abc import Callable, Mapping, Sized
from itertools import pairwise
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from solver.costs import PRICES
from solver.errors import suggestion
from solver.limits import LIMITS
from solver.problem.validation import Buses, Money, Rate, Settings, Text

SCENARIO_FORMAT = 1
#: Of a case, and of a case with a scenario's new sites.
MAX_GARAGES = 500
MAX_ROUTES = 5_000
#: Routes times garages, which is what memory grows with.
MAX_PAIRS = 250_000
_MAX_BUS_TYPES = 100
MAX_KW = 10_000_000

MAX_STAGES = 40

State = Literal["auto", "open", "closed", "works"]


def _known_format(version: int) -> int:
    if version > SCENARIO_FORMAT:
        raise ValueError(
            f"this is format {version}, from a newer Busbarn; this one reads format "
            f"{SCENARIO_FORMAT}. Upgrade Busbarn to open it."
        )
    return version


def _state(value: object) -> object:
    states = get_args(State)
    if isinstance(value, str) and value.strip().lower() not in states:
        raise ValueError(f"'{value[:40]}' is not a state. {suggestion(value, states)}")
    return _word(value)


def _word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _id(value: object) -> object:
    """Ids are text, but `pin = 7` can only mean "7"."""
    return str(value) if type(value) is int else value


def _list(value: object) -> object:
    """Take the tables' spelling, `diesel;trolley`, as well as a list."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(";") if part.strip()]
    return list(value) if isinstance(value, tuple) else value


def _by_type(number: Callable[[str], float], how: str) -> BeforeValidator:
    """Take the tables' spelling, `trolley=150000;electric=90000`, as well as a table."""

    def read(value: object) -> object:
        if not isinstance(value, str):
            return value
        try:
            pairs = (part.split("=") for part in value.split(";") if part.strip())
            return {bus_type: number(text) for bus_type, text in pairs}
        except ValueError:
            raise ValueError(f"write {how}.") from None

    return BeforeValidator(read)


_PRICE_LIST = _by_type(float, "upgrades as trolley=150000;electric=90000")
_COUNT_LIST = _by_type(int, "whole numbers of buses, as electric=60;articulated=100")


def _two_decimals(spaces: float) -> float:
    if abs(100 * spaces - round(100 * spaces)) > 1e-9:
        raise ValueError(f"{spaces:g} has more than two decimals. Round it.")
    return spaces


def _distinct_types(value: object) -> object:
    """Case is ignored, so one of `Electric` and `electric` would be lost."""
    if isinstance(value, dict):
        for name, count in Counter(map(_word, value)).most_common(1):
            if count > 1:
                raise ValueError(f"'{name}' is given twice. Keep one.")
    return value


def _at_most(limit: int, what: str) -> BeforeValidator:
    """Counted before the entries are checked, which keeps the refusal quick."""

    def check(value: object) -> object:
        if isinstance(value, Sized) and not isinstance(value, str) and len(value) > limit:
            raise ValueError(f"this names more than {limit:,} {what}. Remove some.")
        return value

    return BeforeValidator(check)


_FEW_GARAGES = _at_most(MAX_GARAGES, "garages")
_FEW_ROUTES = _at_most(MAX_ROUTES, "routes")
_FEW_TYPES = _at_most(_MAX_BUS_TYPES, "bus types")

Id = Annotated[Text, BeforeValidator(_id)]
BusType = Annotated[Text, BeforeValidator(_word)]


Kilowatts = Annotated[float, Field(ge=0, le=MAX_KW)]
GrowthPercent = Annotated[float, Field(ge=-100, le=1000)]
Year = Annotated[int, Field(ge=1900, le=2200)]
DiscountPercent = Annotated[float, Field(ge=0, le=100)]
LifeYears = Annotated[float, Field(ge=1, le=200)]


class KindChange(Settings):
    """What a case or a scenario says of a bus type. Even an empty table declares it."""

    spaces: Annotated[float, Field(ge=0.01, le=10), AfterValidator(_two_decimals)] | None = None
    kw: Annotated[float, Field(ge=0, le=10_000)] | None = None
    range_km: Annotated[float, Field(gt=0, le=100_000)] | None = None
    cost_per_km: Rate | None = None
    co2_kg_per_km: Annotated[float, Field(ge=0, le=1000)] | None = None


KindChanges = Annotated[dict[BusType, KindChange], BeforeValidator(_distinct_types), _FEW_TYPES]


class GarageChange(Settings):
    """Overrides for one garage. An id that the case lacks adds a candidate site."""

    state: Annotated[State, BeforeValidator(_state)] = "auto"
    name: Text | None = None
    lat: Annotated[float, Field(ge=-85, le=85)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None
    status: Annotated[Literal["existing", "candidate"], BeforeValidator(_word)] | None = None
    min_buses: Buses | None = None
    max_buses: Buses | None = None
    cost_per_bus: Money | None = None
    opening_cost: Money | None = None
    salvage: Money | None = None
    expansion_cost_per_bus: Money | None = None
    bus_types: Annotated[list[BusType], _FEW_TYPES, BeforeValidator(_list)] | None = None
    upgrades: Annotated[dict[BusType, Money], _FEW_TYPES, _PRICE_LIST] | None = None
    running_cost: Money | None = None
    running_cost_per_bus: Money | None = None
    build_cost: Money | None = None
    build_cost_per_bus: Money | None = None
    sale_value: Money | None = None
    max_kw: Kilowatts | None = None
    type_limits: Annotated[dict[BusType, Buses], _FEW_TYPES, _COUNT_LIST] | None = None
    #: A size that has been built already, and is paid for whether or not it is used.
    built_buses: Buses | None = None


if missing := ({p.key for p in PRICES} | {one.key for one in LIMITS}) - set(
    GarageChange.model_fields
):
    raise TypeError(f"GarageChange must have a field for each price and limit: add {missing}.")


class RouteChange(Settings):
    """Rules for one route. An empty `group` takes it out of the case's group."""

    pin: Id | None = None
    forbid: Annotated[list[Id], _FEW_GARAGES, BeforeValidator(_list)] = Field(default=[])
    group: Annotated[str, Field(max_length=200), BeforeValidator(_id)] | None = None
    bus_type: BusType | None = None
    growth_percent: GrowthPercent = 0
    #: In place of today's garage, as what `max_moves` counts from.
    previous_garage: Id | None = None


class _Changes(Settings):
    format: Annotated[int, Field(ge=1), AfterValidator(_known_format)] = SCENARIO_FORMAT
    name: Text = "Base"
    candidate_min_buses: Buses | None = None
    spare_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    growth_percent: GrowthPercent = 0
    cost_per_hour: Rate | None = None
    cost_per_km: Rate | None = None
    relief_cost_per_hour: Rate | None = None
    discount_percent: DiscountPercent | None = None
    life_years: LifeYears | None = None
    #: Only turns kilometres into CO2; it changes no plan.
    fuel_litres_per_100km: Annotated[float, Field(ge=0, le=1000)] | None = None
    max_moves: Buses | None = None
    bus_types: KindChanges = Field(default={})
    garages: Annotated[dict[Id, GarageChange], _FEW_GARAGES] = Field(default={})
    routes: Annotated[dict[Id, RouteChange], _FEW_ROUTES] = Field(default={})


class Stage(_Changes):
    """What changes in one year. Only the keys that it sets count, even if set to their defaults."""

    year: Year

    def data(self) -> dict[str, Any]:
        return {"year": self.year} | self.model_dump(exclude_unset=True, exclude_none=True)


def _stage_list(value: object) -> object:
    if isinstance(value, dict):
        raise ValueError("start each stage with [[stages]], in double brackets.")
    return value


def _rising(stages: list[Stage]) -> list[Stage]:
    for before, after in pairwise(stage.year for stage in stages):
        if after <= before:
            raise ValueError(f"{after} comes after {before}. Give each year once, in order.")
    return stages


class Scenario(_Changes):
    """A set of changes to a case. `Scenario()` is the case as it stands."""

    stages: Annotated[
        list[Annotated[Stage, PlainSerializer(Stage.data)]],
        _at_most(MAX_STAGES, "stages"),
        BeforeValidator(_stage_list),
        AfterValidator(_rising),
    ] = Field(default=[])

    def after(self, stage: Stage) -> "Scenario":
        """With the stage's keys laid over its own, and no stages."""
        data = self.model_dump(exclude={"stages"})
        for key, value in stage.data().items():
            if isinstance(value, dict):
                for id, values in value.items():
                    data[key].setdefault(id, {}).update(values)
            elif key != "year":
                data[key] = value
        return Scenario.parse(data, f"The stage of {stage.year}")

    def changed(
        self, table: str, changes: Mapping[str, Mapping[str, object]], source: str = "The change"
    ) -> "Scenario":
        """With some keys in one of its tables replaced. Raises `InputError` for a bad value."""
        data = self.model_dump()
        for id, values in changes.items():
            data[table].setdefault(id, {}).update(values)
        return Scenario.parse(data, source)

    def changes(self) -> dict[str, Any]:
        """What differs from the case, as plain data: no name, format or empty table."""
        data = self.model_dump(exclude_defaults=True, exclude={"format", "name"})
        for table in ("garages", "routes"):
            entries = {key: entry for key, entry in data.pop(table, {}).items() if entry}
            if entries:
                data[table] = entries
        return data
