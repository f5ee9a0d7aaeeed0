"""A scenario's differences from its case, one sentence each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dashboard.reporting import words
from geodata.cases.case import Case
from solver.costs import PRICES
from solver.errors import listed
from solver.limits import LIMITS
from solver.problem.scenario import Scenario

_SETTINGS = {
    "candidate_min_buses": "New sites hold at least {:,} buses",
    "spare_percent": "Spares {:g}%",
    "growth_percent": "Growth {:+g}%",
    "cost_per_hour": "Deadhead {rate} an hour",
    "cost_per_km": "Deadhead {rate} a km",
    "fuel_litres_per_100km": "Fuel {:g} litres per 100 km",
    "max_moves": "At most {:,} routes move",
}
_PRICES = {price.key: price.phrase for price in PRICES}
_LIMITS = {limit.key: limit.noun for limit in LIMITS}
_TOLD_OF_A_NEW_SITE = (
    "name",
    "lat",
    "lon",
    "status",
    "bus_types",
    "min_buses",
    "max_buses",
    "cost_per_bus",
)


@dataclass(frozen=True)
class Change:
    text: str
    #: The scenario keys whose removal takes the change back.
    paths: tuple[tuple[str, ...], ...]


def changes_of(case: Case, scenario: Scenario) -> list[Change]:
    data = scenario.changes()
    names = {garage.id: garage.name for garage in case.network.garages}
    own = set(names)
    for garage_id, values in data.get("garages", {}).items():
        names[garage_id] = values.get("name", names.get(garage_id, garage_id))
    currency = case.settings.currency
    found = [
        Change(text.format(data[key], rate=words.rate(data[key], currency)), ((key,),))
        for key, text in _SETTINGS.items()
        if key in data
    ]
    for garage_id, values in data.get("garages", {}).items():
        values = dict(values)
        if garage_id not in own:
            paths = (("garages", garage_id), *rules_naming(scenario, garage_id))
            found.append(Change(_new_site(names[garage_id], values, currency), paths))
            values = {k: v for k, v in values.items() if k not in _TOLD_OF_A_NEW_SITE}
        found += _garage_changes(garage_id, names[garage_id], values, currency)
    upgrades = [change for change in found if change.paths[0][-1] == "upgrades"]
    if len(upgrades) > 3:  # set all at once, and too many to list
        paths = tuple(change.paths[0] for change in upgrades)
        found = [change for change in found if change not in upgrades]
        found.append(Change(f"Upgrade prices at {len(upgrades)} garages", paths))
    return found + list(_route_changes(data.get("routes", {}), names))


def _new_site(name: str, values: dict[str, Any], currency: str) -> str:
    most, per_bus = values.get("max_buses"), words.money(values.get("cost_per_bus", 0), currency)
    size = "any size" if most is None else f"{values.get('min_buses', 0):,} to {most:,} buses"
    return f"Candidate added: {name} ({size}, {per_bus} a bus)"


def rules_naming(scenario: Scenario, garage_id: str) -> Iterator[tuple[str, ...]]:
    for route, change in scenario.routes.items():
        if change.pin == garage_id:
            yield "routes", route, "pin"
        if garage_id in change.forbid:
            yield "routes", route, "forbid", garage_id


def _garage_changes(id: str, name: str, values: dict[str, Any], currency: str) -> Iterator[Change]:
    if "lat" in values or "lon" in values:
        yield Change(f"{name} moved", (("garages", id, "lat"), ("garages", id, "lon")))
    for key, value in values.items():
        if key in _PRICES:
            text = f"{name}: {_PRICES[key].format(words.money(value, currency))}"
        elif key == "state":
            text = f"{name} {'closed' if value == 'closed' else 'forced open'}"
        elif key in _LIMITS:
            text = f"{name}: {_LIMITS[key]} {value:,}"
        elif key == "upgrades":
            prices = [f"{kind} {words.money(price, currency)}" for kind, price in value.items()]
            text = f"{name}: upgrade for {listed(prices)}" if prices else f"{name}: no upgrades"
        elif key == "bus_types":
            text = f"{name} takes {listed(value) or 'any type'}"
        elif key in ("name", "status"):
            text = f"{id} renamed {name}" if key == "name" else f"{name} counts as {value}"
        else:
            continue
        yield Change(text, (("garages", id, key),))


def _route_changes(routes: dict[str, dict[str, Any]], names: dict[str, str]) -> Iterator[Change]:
    together: dict[tuple[str, str], list[str]] = {}
    for route, values in routes.items():
        if pin := values.get("pin"):
            yield Change(
                f"Route {route} pinned to {names.get(pin, pin)}", (("routes", route, "pin"),)
            )
        for barred in values.get("forbid", []):
            text = f"Route {route} not at {names.get(barred, barred)}"
            yield Change(text, (("routes", route, "forbid", barred),))
        for key in ("group", "bus_type"):
            if key in values:
                together.setdefault((key, values[key]), []).append(route)
    for (key, value), ids in together.items():
        who = f"Route{'s' * (len(ids) > 1)} {listed(ids, most=6)}"
        what = f"{value} buses" if key == "bus_type" else "tied together" if value else "ungrouped"
        yield Change(f"{who}: {what}", tuple(("routes", route, key) for route in ids))
