"""Small networks built in code, and a brute-force solver that shares nothing with the real one."""

import itertools
import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from solver.problem.network import BusKind, Deadhead, Garage, Network, Route
from solver.problem.scenario import Scenario


def network(garages, routes, cost, spare_percent=0):
    """`cost` is one bus's, by [route][garage] or [route][slot][garage]."""
    cost = np.array(cost, dtype=float)
    if cost.ndim == 2:
        cost = np.repeat(cost[:, None, :], 9, axis=1)
    unknown = np.full(cost.shape, np.nan)
    deadhead = Deadhead(cost, unknown, unknown)
    return Network("Test", tuple(garages), tuple(routes), deadhead, spare_percent)


def route(id, *buses, **more):
    return Route(id, id, (*buses, *[0] * (9 - len(buses))), **more)


def random_case(seed, routes=4, most_buses=7):
    """A network and a scenario that between them use every rule of the model."""
    rng = random.Random(seed)

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    garages = []
    for id in "ABC":
        least = maybe(0.4, rng.randint(1, 3), 0)
        garages.append(
            Garage(
                id,
                id,
                status=rng.choice(["existing", "candidate"]),
                min_buses=least,
                max_buses=maybe(0.85, least + rng.randint(1, max(3, most_buses // 2))),
                cost_per_bus=maybe(0.5, rng.randint(1, 30), 0),
                opening_cost=maybe(0.4, rng.randint(1, 60), 0),
                salvage=maybe(0.4, rng.randint(1, 90), 0),
                bus_types=maybe(0.4, ("diesel",), ()),
                upgrades=maybe(0.4, {"trolley": rng.randint(1, 50)}, {}),
            )
        )
    buses = [[0] * 9 for _ in range(routes)]
    for n in range(most_buses):
        buses[n % routes][rng.choice([0, 0, 0, 1, 1, 2, 2, 3, 4, 8])] += 1
    all_routes = [
        route(
            str(r),
            *buses[r],
            bus_type=maybe(0.25, "trolley", "diesel"),
            current_garage=rng.choice("ABC"),
            group=maybe(0.25, "shared"),
        )
        for r in range(routes)
    ]
    cost = [[[rng.randint(1, 60) for _ in garages] for _ in range(9)] for _ in all_routes]
    changes = {g.id: {"state": rng.choice(["auto"] * 6 + ["open", "closed"])} for g in garages}
    if garages[0].max_buses and rng.random() < 0.3:
        changes["A"] |= {"max_buses": garages[0].max_buses + 2, "expansion_cost_per_bus": 15}
    scenario = Scenario(
        garages=changes,
        routes={"0": maybe(0.15, {"pin": "B"}, {}), "1": maybe(0.2, {"forbid": ["C"]}, {})},
        max_moves=maybe(0.2, rng.randint(0, 3)),
    )
    return network(garages, all_routes, cost, rng.choice([0, 10, 12.5, 50])), scenario


def typed_case(seed, routes=4, most_buses=7):
    """A `random_case` with bus types, their limits, one-off and running money, and reliefs."""
    net, scenario = random_case(seed, routes, most_buses)
    rng = random.Random(-seed)

    def maybe(chance, value, otherwise=0):
        return value if rng.random() < chance else otherwise

    garages = tuple(
        replace(
            garage,
            lat=0.0,
            lon=float(g),
            max_buses=garage.max_buses and garage.max_buses + (rng.randint(1, 5) if g else 0),
            bus_types=garage.bus_types and (*garage.bus_types, "electric"),
            max_kw=maybe(0.5, rng.choice([60, 130.5, 200, 400]), None),
            type_limits=maybe(0.5, {rng.choice(["electric", "diesel"]): rng.randint(0, 5)}, {}),
            build_cost=maybe(0.4, rng.randint(1, 900)),
            build_cost_per_bus=maybe(0.4, rng.randint(1, 300)),
            sale_value=maybe(0.4, rng.randint(1, 900)),
            running_cost=maybe(0.4, rng.randint(1, 40)),
            running_cost_per_bus=maybe(0.4, rng.randint(1, 20)),
        )
        for g, garage in enumerate(net.garages)
    )
    typed = tuple(
        replace(
            x,
            bus_type=maybe(0.4, "electric", x.bus_type),
            reliefs=tuple(maybe(0.6, rng.choice([0.5, 1, 3])) for _ in range(3)),
        )
        for x in net.routes
    )
    hours = np.array([[rng.random() for _ in typed] for _ in garages])
    net = replace(
        net,
        garages=garages,
        routes=typed,
        bus_kinds={
            "electric": BusKind(spaces=rng.choice([1, 1.25]), kw=60),
            "trolley": BusKind(spaces=rng.choice([1, 1.5]), kw=rng.choice([0, 10.5])),
        },
        discount_percent=rng.choice([0, 4, 7]),
        relief_cost_per_hour=maybe(0.7, 0.1),
        relief_hours_from=lambda _, lon: hours[int(lon)],
    )
    diesel = maybe(0.5, {"diesel": {"spaces": rng.choice([0.67, 0.5])}}, {})
    more = {"bus_types": diesel, "life_years": rng.choice([None, 25])}
    return net, Scenario.model_validate(scenario.model_dump() | more)


def _peak(slots, day):
    return slots.count(3 * day) + max(slots.count(3 * day + 1), slots.count(3 * day + 2))


def _relief(net, r, s, g):
    """One bus's share."""
    day, buses = s // 3, net.routes[r].buses[s // 3 * 3 :][:3]
    if not net.relief_cost_per_hour or (buses[0] and s % 3):
        return 0
    hours = net.relief_hours_from(0, net.garages[g].lon)[r]
    year = net.days_per_year[day] * net.routes[r].reliefs[day] * hours * net.relief_cost_per_hour
    return year / (buses[0] or sum(buses))


def _size(net, scenario, garage, here, busiest):
    """The size of a garage with the (route, slot) buses `here`; None if over or under a limit."""

    def with_spares(active):
        return math.ceil(active * (100 + Fraction(net.spare_percent)) / 100)

    def fact(r, key):
        name = net.routes[r].bus_type
        own = getattr(scenario.bus_types.get(name), key, None)
        return Fraction(
            str(getattr(net.bus_kinds.get(name, BusKind()), key) if own is None else own)
        )

    size = kw = 0
    names = [x.bus_type if net.bus_kinds else "all" for x in net.routes]
    for name, one in {names[r]: r for r, _ in here}.items():
        slots = [s for r, s in here if names[r] == name]
        fleet = with_spares(max(_peak(slots, day) for day in range(3)))
        if fleet > garage.type_limits.get(name, math.inf):
            return None
        size, kw = size + fleet * fact(one, "spaces"), kw + fleet * fact(one, "kw")
    out = max(
        sum(fact(r, "spaces") for r, s in here if s in (3 * busiest, 3 * busiest + peak))
        for peak in (1, 2)
    )
    if with_spares(out) < garage.min_buses or (garage.max_kw is not None and kw > garage.max_kw):
        return None
    return math.ceil(size)


def price(net, scenario, placed):
    """The total of `placed`, a list of (route, slot, garage) for each bus; None if barred."""
    years = int(scenario.life_years or net.life_years)
    spread = 1 / sum((1 + net.discount_percent / 100) ** -(n + 1) for n in range(years))
    busiest = max(range(3), key=lambda day: _peak([s for _, s, _ in placed], day))
    total = sum(net.deadhead.given_cost[bus] + _relief(net, *bus) for bus in placed)
    for g, garage in enumerate(net.garages):
        change = scenario.garages.get(garage.id)
        state = change.state if change else "auto"
        here = [(r, s) for r, s, at in placed if at == g]
        built = change and change.built_buses
        capital = garage.opening_cost + spread * garage.build_cost
        capital_a_bus = garage.cost_per_bus + spread * garage.build_cost_per_bus
        if not here and state != "open":
            if garage.status == "existing" and state != "works":
                total -= garage.salvage + spread * garage.sale_value
            if built is not None:
                above = max(0, built - garage.max_buses) if change.expansion_cost_per_bus else 0
                total += (
                    capital + capital_a_bus * built + (change.expansion_cost_per_bus or 0) * above
                )
            continue
        size = _size(net, scenario, garage, here, busiest)
        most = change.max_buses if change and change.max_buses is not None else garage.max_buses
        if state in ("closed", "works") or size is None or (most is not None and size > most):
            return None
        paid_for = max(size, built or 0)
        total += capital + capital_a_bus * paid_for
        total += garage.running_cost + garage.running_cost_per_bus * size
        if change and change.expansion_cost_per_bus:
            total += change.expansion_cost_per_bus * max(0, paid_for - garage.max_buses)
        for bus_type in {net.routes[r].bus_type for r, _ in here} - set(garage.bus_types):
            if garage.bus_types and bus_type not in garage.upgrades:
                return None
            total += garage.upgrades.get(bus_type, 0)
        for r, _ in here:
            rule = scenario.routes.get(net.routes[r].id)
            if rule and (garage.id in rule.forbid or rule.pin not in (None, garage.id)):
                return None
    return total


def _each_bus(net):
    return [(r, s) for r, x in enumerate(net.routes) for s in range(9) for _ in range(x.buses[s])]


def best_split(net, scenario):
    buses = _each_bus(net)
    totals = (
        price(net, scenario, [(*bus, g) for bus, g in zip(buses, homes, strict=True)])
        for homes in itertools.product(range(len(net.garages)), repeat=len(buses))
    )
    return min((total for total in totals if total is not None), default=None)


def unsplit_plans(net, scenario):
    """(total, routes moved, homes) of every unsplit plan within the limits, `max_moves` aside."""
    buses = _each_bus(net)
    for homes in itertools.product(range(len(net.garages)), repeat=len(net.routes)):
        pairs = [(x, g) for x, g in zip(net.routes, homes, strict=True) if any(x.buses)]
        grouped = {(x.group, g) for x, g in pairs if x.group}
        if len(grouped) > len({group for group, _ in grouped}):
            continue
        total = price(net, scenario, [(r, s, homes[r]) for r, s in buses])
        if total is not None:
            yield total, sum(net.garages[g].id != x.current_garage for x, g in pairs), homes


def best_unsplit(net, scenario):
    limit = math.inf if scenario.max_moves is None else scenario.max_moves
    return min((t for t, moved, _ in unsplit_plans(net, scenario) if moved <= limit), default=None)


each_kind = pytest.mark.parametrize("make", [random_case, typed_case])
