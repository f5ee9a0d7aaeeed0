"""The assumptions that can be changed on the page."""

from collections.abc import Iterator

from dashboard.reporting.money import has_one_off_sums
from dashboard.reporting.study import Study
from dashboard.reporting.tables import fuel_use
from dashboard.web.page.controls import number_field
from dashboard.web.page.markup import Child, Node, Path, el, swatch
from solver.costs import PRICES, Basis
from solver.problem.network import BusKind, Garage
from solver.problem.scenario import MAX_KW
from solver.problem.validation import MAX_BUSES


def assumptions(study: Study) -> Node:
    problem, money = study.result.problem, study.currency
    network, scenario = problem.network, problem.scenario

    def setting(key: str, base: float | None) -> tuple[Path, float | None, float | None]:
        """A field's path, value and base."""
        value = getattr(scenario, key)
        return ("scenario", key), base if value is None else value, base

    def rate(label: str, key: str) -> Node:
        own = setting(key, getattr(network, key))
        return number_field(f"{label} ({money})", *own, max=1e7, disabled=not problem.uses_rates)

    note = None
    if not problem.uses_rates:
        note = el("p.quiet", "This case gives its deadhead costs, so rates do not change them.")
    elif problem.uses_given_costs:
        note = el("p.caution", "Some costs are given by the case. Rates change only the others.")
    own_fuel = study.case.settings.fuel_litres_per_100km
    own = {garage.id: garage for garage in network.garages}
    return el(
        ".assumptions",
        el("h2", "Fleet"),
        number_field("Spare buses (%)", *setting("spare_percent", network.spare_percent), max=100),
        number_field(
            "Minimum for new sites",
            *setting("candidate_min_buses", None),
            max=MAX_BUSES,
            whole=True,
            placeholder="their own",
        ),
        number_field("Growth (%)", *setting("growth_percent", 0), min=-100, max=1000),
        number_field(
            "Most routes that may move",
            *setting("max_moves", None),
            max=MAX_BUSES,
            whole=True,
            placeholder="any",
            disabled=not any(route.current_garage for route in network.routes),
        ),
        el("h2", "Deadhead"),
        rate("Cost per hour", "cost_per_hour"),
        rate("Cost per km", "cost_per_km"),
        note,
        number_field(
            "Diesel (litres/100 km)",
            ("scenario", "fuel_litres_per_100km"),
            fuel_use(study),
            own_fuel,
            max=1000,
        ),
        number_field(
            f"Relief, per hour ({money})",
            *setting("relief_cost_per_hour", network.relief_cost_per_hour),
            max=1e7,
        )
        if any(any(route.reliefs) for route in problem.routes)
        else None,
        el("h2", "Bus types"),
        (_kind(study, name) for name in dict.fromkeys([*problem.bus_types, *problem.kinds])),
        el("h2", "Garage costs and power"),
        [
            number_field(
                "Discount rate (%)", *setting("discount_percent", network.discount_percent), max=100
            ),
            number_field(
                "Life of a garage (years)",
                *setting("life_years", network.life_years),
                min=1,
                max=200,
            ),
        ]
        if has_one_off_sums(problem)
        else [None, None],
        (_garage(study, garage, own.get(garage.id, Garage("", ""))) for garage in problem.garages),
    )


def _kind(study: Study, name: str) -> Node:
    problem = study.result.problem
    now, own = problem.kind(name), problem.network.bus_kinds.get(name, BusKind())
    fields = {
        "spaces": ("Room, in standard buses", 0.01, 10, None),
        "kw": ("Grid power for each (kW)", 0, 10_000, None),
        "range_km": ("Range (km)", 1, 100_000, "any"),
        "cost_per_km": (f"Cost per km ({study.currency})", 0, 1e7, "the usual"),
        "co2_kg_per_km": ("CO₂ (kg a km)", 0, 1000, "by its fuel"),
    }
    return el(
        "details.garage-costs",
        el("summary", name.capitalize()),
        (
            number_field(
                label,
                ("scenario", "bus_types", name, key),
                getattr(now, key),
                getattr(own, key),
                min=least,
                max=most,
                placeholder=placeholder,
            )
            for key, (label, least, most, placeholder) in fields.items()
        ),
        key=f"type {name}",
        data_type=name,
    )


def _garage(study: Study, garage: Garage, own: Garage) -> Node:
    mark = swatch(study.colours[garage.id], garage.status)
    return el(
        "details.garage-costs",
        el("summary", mark, garage.name),
        _garage_fields(study, garage, own),
        key=garage.id,
        data_garage=garage.id,
        open=True if garage in study.result.problem.uncosted_expansions else None,
    )


def _garage_fields(study: Study, garage: Garage, own: Garage) -> Iterator[Child]:
    yield el("h3", f"{study.currency} a year")
    yield from _prices(study, garage, own, once=False)
    yield from _upgrades(study, garage, own)
    yield el("h3", f"{study.currency}, paid once")
    yield from _prices(study, garage, own, once=True)
    problem, path = study.result.problem, ("scenario", "garages", garage.id)
    if problem.fleets.typed:
        yield el("h3", "Limits")
        yield number_field(
            "Power (kW)",
            (*path, "max_kw"),
            garage.max_kw,
            own.max_kw,
            max=MAX_KW,
            placeholder="any",
        )
    for name in problem.fleets.names if problem.fleets.typed else ():
        yield number_field(
            f"{name.capitalize()} buses",
            (*path, "type_limits"),
            garage.type_limits.get(name),
            own.type_limits.get(name),
            max=MAX_BUSES,
            whole=True,
            entry={"key": name, "table": garage.type_limits, "base": own.type_limits},
            placeholder="any",
        )


def _prices(study: Study, garage: Garage, own: Garage, *, once: bool) -> Iterator[Child]:
    problem, path = study.result.problem, ("scenario", "garages", garage.id)
    own_maximum = problem.expansions.get(problem.garage_index[garage.id])
    for price in (price for price in PRICES if price.once == once):
        field, value = (*path, price.key), getattr(garage, price.key)
        if price.basis == Basis.ADDED_BUS:
            if own_maximum is not None:
                label = f"Each bus above {own_maximum}"
                yield number_field(label, field, value, None, placeholder="not costed")
        elif price.basis != Basis.CLOSED or garage.status == "existing":
            yield number_field(price.label, field, value, getattr(own, price.key))


def _upgrades(study: Study, garage: Garage, own: Garage) -> Iterator[Child]:
    problem, path = study.result.problem, ("scenario", "garages", garage.id)
    for bus_type in problem.bus_types:
        if bus_type not in garage.bus_types and (len(problem.bus_types) > 1 or garage.bus_types):
            yield number_field(
                f"Upgrade for {bus_type}",
                (*path, "upgrades"),
                garage.upgrades.get(bus_type),
                own.upgrades.get(bus_type),
                entry={"key": bus_type, "table": garage.upgrades, "base": own.upgrades},
                placeholder="not possible" if garage.bus_types else "not needed",
            )
