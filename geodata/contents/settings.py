"""case.toml: a case's rates, its sources and its ready scenarios."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from solver.errors import InputError
from solver.problem.scenario import BusType, DiscountPercent, KindChanges, LifeYears, Scenario
from solver.problem.validation import Buses, Money, Rate, Settings, Text

CASE_FORMAT = 1

Days = Annotated[float, Field(ge=0, le=366)]


def _one_or_many(value: object) -> object:
    return [value] if isinstance(value, str) else value


class DaysPerYear(Settings):
    """How often each timetable runs."""

    weekday: Days = 250
    saturday: Days = 52
    sunday: Days = 63


Basis = Literal["given", "estimated", "placeholder"]


class Inputs(Settings):
    """How each kind of input came about. What is left out is told from the case's files."""

    rates: Basis | None = None
    buses: Basis | None = None
    travel: Basis | None = None
    current_garages: Basis | None = None


class Published(Settings):
    """Someone else's results for a preset, to show beside ours."""

    split_routes: Buses | None = None
    #: Of the fleet, on those routes.
    split_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    split: Money | None = None
    heuristic: Money | None = None


class CaseSettings(Settings):
    """Everything in case.toml. A case without the file has these defaults."""

    format: Annotated[int, Field(ge=1)] = CASE_FORMAT
    name: Text = "Case"
    currency: Annotated[str, Field(max_length=12)] = "$"
    spare_percent: Annotated[float, Field(ge=0, le=100)] = 10
    cost_per_hour: Rate = 60
    cost_per_km: Rate = 1
    relief_cost_per_hour: Rate = 0
    discount_percent: DiscountPercent = 4
    life_years: LifeYears = 40
    bus_types: KindChanges = Field(default={})
    speed_kmh: Annotated[float, Field(ge=1, le=200)] = 25
    detour: Annotated[float, Field(ge=1, le=10)] = 1.3
    #: Added to each deadhead run, for leaving the yard and taking up position.
    minutes_per_run: Annotated[float, Field(ge=0, le=120)] = 0
    #: Whether the `oneway` of streets.geojson counts.
    one_way_streets: bool = False
    days_per_year: DaysPerYear = DaysPerYear()
    #: Multiplies the speed of a bus type, on and off the streets.
    speed_factors: dict[BusType, Annotated[float, Field(ge=0.05, le=10)]] = Field(
        default_factory=dict
    )
    fuel_litres_per_100km: Annotated[float, Field(ge=0, le=1000)] = 55
    #: For display only: files and rates are always in kilometres.
    distance_unit: Literal["km", "miles"] = "km"
    reconstruction: bool = False
    inputs: Inputs = Inputs()
    notes: str = ""
    sources: Annotated[list[str], BeforeValidator(_one_or_many)] = Field(default_factory=list)
    attribution: str = ""
    published_by: str = ""
    published: dict[Text, Published] = Field(default_factory=dict)
    presets: dict[Text, Scenario] = Field(default_factory=dict)

    def ready_scenarios(self) -> dict[str, Scenario]:
        """The presets with "base" first; one with no name takes its key."""
        scenarios = {"base": Scenario()}
        for key, preset in self.presets.items():
            named = key == "base" or "name" in preset.model_fields_set
            scenarios[key] = preset if named else preset.model_copy(update={"name": key})
        return scenarios


def parse_settings(values: Mapping[str, Any], source: str, default_name: str) -> CaseSettings:
    """The settings in `values`, or an `InputError` with every fault by key."""
    refuse_newer_format(values, CASE_FORMAT, source)
    return CaseSettings.parse({"name": default_name[:200] or "Case", **values}, source)


def refuse_newer_format(values: Mapping[str, Any], known: int, source: str) -> None:
    """Checked before the keys, since a newer file's new keys are not the user's mistakes."""
    version = values.get("format")
    if type(version) is int and version > known:
        raise InputError(
            f"{source}, format: this is format {version}, from a newer Busbarn; this one reads "
            f"format {known}. Upgrade Busbarn to open it."
        )
