"""A scenario's differences from its case, one sentence each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dashboard.reporting import words
from geodata.cases.case import Case
from solver.costs import PRICES
from solver.errors import listed
from solver.limits import LIMITS, OF_A_TYPE
from solver.problem.scenario import Scenario, Stage

#: Each as it is listed, and as it follows "with".
_SETTINGS = {
    "candidate_min_buses": (
        "New sites hold at least {:,} buses",
        "new sites of {:,} buses or more",
    ),
    "spare_percent": ("Spares {:g}%", "{:g}% spares"),
    "growth_percent": ("Growth {:+g}%", "{:+g}% growth"),
    "cost_per_hour": ("Deadhead {rate} an hour", "deadhead at {rate} an hour"),
    "cost_per_km": ("Deadhead {rate} a km", "deadhead at {rate} a km"),
    "relief_cost_per_hour": ("Reliefs {rate} an hour", "reliefs at {rate} an hour"),
    "discount_percent": ("Discount rate {:g}%", "a discount rate of {:g}%"),
    "life_years": ("Garages last {:g} years", "a life of {:g} years"),
    "fuel_litres_per_100km": ("Fuel {:g} litres per 100 km", ""),
    "max_moves": ("At most {:,} routes move", "a limit of {:,} on routes moved"),
}
_OF_A_KIND = {
    "spaces": "{:g} spaces each",
    "kw": "{:g} kW each",
    "range_km": "a range of {:g} km",
    "cost_per_km": "{rate} a km",
    "co2_kg_per_km": "{:g} kg of CO₂ a km",
}
_PRICES = {price.key: price.phrase for price in PRICES}
_LIMITS = {limit.key: limit for limit in LIMITS}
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
    #: As it follows "with"; empty if it changes no plan.
    phrase: str
    #: As the subject of a sentence, such as "closing Oakridge", where it is something to do.
    action: str = ""
    closes_a_garage: bool = False


def changes_of(case: Case, scenario: Scenario, stage: Stage | None = None) -> list[Change]:
    """With one of the scenario's stages, that stage's own changes."""
    data = stage.data() if stage else scenario.changes()
    names = {garage.id: garage.name for garage in case.network.garages}
    for earlier in (
        (scenario, *(s for s in scenario.stages if s.year < stage.year)) if stage else ()
    ):
        names |= {id: change.name or names.get(id, id) for id, change in earlier.garages.items()}
    own = set(names)
    existing = {garage.id for garage in case.network.garages if garage.status == "existing"}
    for garage_id, values in data.get("garages", {}).items():
        names[garage_id] = values.get("name", names.get(garage_id, garage_id))
    currency = case.settings.currency
    found = [
        Change(text, ((key,),), phrase)
        for key, forms in _SETTINGS.items()
        if key in data
        for text, phrase in [
            [form.format(data[key], rate=words.rate(data[key], currency)) for form in forms]
        ]
    ]
    for kind, facts in data.get("bus_types", {}).items():
        what = kind_facts(facts, currency) or "a fleet of their own"
        text, phrase = f"{kind.capitalize()} buses: {what}", f"{kind} buses at {what}"
        phrase = phrase if facts else f"{kind} buses as {what}"
        found.append(Change(text, (("bus_types", kind),), phrase))
    for garage_id, values in data.get("garages", {}).items():
        values = dict(values)
        if garage_id not in own:
            paths = (("garages", garage_id), *rules_naming(scenario, garage_id))
            name = names[garage_id]
            text, phrase = _new_site(name, values, currency), f"{name} as a candidate"
            found.append(Change(text, paths, phrase))
            values = {k: v for k, v in values.items() if k not in _TOLD_OF_A_NEW_SITE}
        found += _garage_changes(
            garage_id, names[garage_id], values, currency, garage_id in existing
        )
    upgrades = [change for change in found if change.paths[0][-1] == "upgrades"]
    if len(upgrades) > 3:  # set all at once, and too many to list
        paths = tuple(change.paths[0] for change in upgrades)
        found = [change for change in found if change not in upgrades]
        phrase = f"upgrade prices at {len(upgrades)} garages"
        found.append(Change(phrase.capitalize(), paths, phrase))
    if years := [stage["year"] for stage in data.get("stages", ())]:
        text = f"Stages in {listed(list(map(str, years)), most=4)}"
        found.append(Change(text.replace("s in", " in", len(years) == 1), (("stages",),), ""))
    return found + list(_route_changes(data.get("routes", {}), names))


def kind_facts(facts: dict[str, float], currency: str) -> str:
    told = [_OF_A_KIND[key].format(n, rate=words.rate(n, currency)) for key, n in facts.items()]
    return listed(told, most=5).replace("1 spaces", "1 space", facts.get("spaces") == 1)


def _new_site(name: str, values: dict[str, Any], currency: str) -> str:
    most, per_bus = values.get("max_buses"), words.money(values.get("cost_per_bus", 0), currency)
    size = "any size" if most is None else f"{values.get('min_buses', 0):,} to {most:,} buses"
    return f"Candidate added: {name} ({size}, {per_bus} a bus)"


def rules_naming(scenario: Scenario, garage_id: str) -> Iterator[tuple[str, ...]]:
    for route, change in scenario.routes.items():
        if change.pin == garage_id:
            yield "routes", route, "pin"
        if change.previous_garage == garage_id:
            yield "routes", route, "previous_garage"
        if garage_id in change.forbid:
            yield "routes", route, "forbid", garage_id


def _garage_changes(
    id: str, name: str, values: dict[str, Any], currency: str, existing: bool
) -> Iterator[Change]:
    if "lat" in values or "lon" in values:
        paths = (("garages", id, "lat"), ("garages", id, "lon"))
        yield Change(f"{name} moved", paths, f"{name} moved", f"moving {name}")
    for key, value in values.items():
        path = (("garages", id, key),)
        if key in _PRICES:
            price = _PRICES[key].format(words.money(value, currency))
            yield Change(f"{name}: {price}", path, f"{name}’s {price}")
        elif key == "state" and value == "closed":
            action = f"closing {name}" if existing else f"ruling out {name}"
            phrase = f"{name} closed" if existing else f"{name} ruled out"
            yield Change(f"{name} closed", path, phrase, action, closes_a_garage=existing)
        elif key == "state" and value == "works":
            phrase = f"{name} shut for works"
            yield Change(
                phrase, path, phrase, f"shutting {name} for works", closes_a_garage=existing
            )
        elif key == "state" and value == "auto":  # only a stage says so
            yield Change(f"{name} free to open", path, "")
        elif key == "built_buses":
            phrase = f"{name} already built for {words.count(value, 'bus')}"
            yield Change(phrase, path, phrase)
        elif key == "state":
            action = f"keeping {name} open" if existing else f"opening {name}"
            yield Change(f"{name} forced open", path, f"{name} open", action)
        elif key == OF_A_TYPE.key:
            most = listed([f"{count:,} {kind}" for kind, count in value.items()])
            rule = f"at most {most} buses" if most else "any number of each type"
            yield Change(f"{name}: {rule}", path, f"{name} taking {rule}")
        elif key in _LIMITS:
            limit, amount = _LIMITS[key].noun, f"{value:,.10g}{_LIMITS[key].unit}"
            yield Change(f"{name}: {limit} {amount}", path, f"{name}’s {limit} at {amount}")
        elif key == "upgrades":
            prices = [f"{kind} {words.money(price, currency)}" for kind, price in value.items()]
            text = f"{name}: upgrade for {listed(prices)}" if prices else f"{name}: no upgrades"
            yield Change(text, path, f"{name}’s upgrades changed")
        elif key == "bus_types":
            types = listed(value) or "any type"
            yield Change(f"{name} takes {types}", path, f"{name} taking {types}")
        elif key == "status":
            yield Change(f"{name} counts as {value}", path, f"{name} counted as {value}")
        elif key == "name":
            yield Change(f"{id} renamed {name}", path, "")


def _route_changes(routes: dict[str, dict[str, Any]], names: dict[str, str]) -> Iterator[Change]:
    together: dict[tuple[str, Any], list[str]] = {}
    for route, values in routes.items():
        if pin := values.get("pin"):
            rule = f"{route} pinned to {names.get(pin, pin)}"
            yield Change(f"Route {rule}", (("routes", route, "pin"),), f"route {rule}")
        for barred in values.get("forbid", []):
            rule = f"{route} not at {names.get(barred, barred)}"
            yield Change(f"Route {rule}", (("routes", route, "forbid", barred),), f"route {rule}")
        for key in ("group", "bus_type", "growth_percent"):
            if key in values:
                together.setdefault((key, values[key]), []).append(route)
    if earlier := [route for route, values in routes.items() if "previous_garage" in values]:
        paths = tuple(("routes", route, "previous_garage") for route in earlier)
        yield Change("Moves are counted from an earlier plan", paths, "")
    for (key, value), ids in together.items():
        who = f"Route{'s' * (len(ids) > 1)} {listed(ids, most=6)}"
        what = f"{value} buses" if key == "bus_type" else "tied together" if value else "ungrouped"
        few = f"route {ids[0]}" if len(ids) == 1 else words.count(len(ids), "route")
        phrase = f"{what} on {few}" if key == "bus_type" else f"{few} {what}"
        if key == "growth_percent":
            what = "withdrawn" if value == -100 else f"{value:+g}% buses".replace("-", "−")
            phrase = f"{few} {what}" if value == -100 else f"{what} on {few}"
        yield Change(f"{who}: {what}", tuple(("routes", route, key) for route in ids), phrase)
