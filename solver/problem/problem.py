"""A case with one scenario applied, as the arrays that every plan is worked out from.

Throughout the solver, `r` indexes routes and `g` garages.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.costs import CAPITAL, PRICES, Basis, Tariff, yearly_share
from solver.demand import SLOT_LOADS, Fleets, Spares, busiest_day, grown
from solver.limits import Limits
from solver.problem.network import SLOTS, BusKind, Deadhead, Garage, Network, Route
from solver.problem.overrides import (
    changed_deadhead,
    changed_garages,
    changed_kinds,
    changed_routes,
    check_scenario,
)
from solver.problem.relief import relief_hours
from solver.problem.scenario import GarageChange, Scenario, State

_UNCHANGED = GarageChange()
#: The keys of a scenario that apply to today's plan too.
_OF_TODAY = {
    *("spare_percent", "growth_percent", "bus_types", "discount_percent", "life_years"),
    *("cost_per_hour", "cost_per_km", "relief_cost_per_hour"),
}


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    scenario: Scenario
    garages: tuple[Garage, ...]
    routes: tuple[Route, ...]
    states: tuple[State, ...]
    spares: Spares
    deadhead: Deadhead
    #: [route, slot] buses needed, growth included.
    demand: Ints
    #: [route, slot, garage] annual deadhead of one bus; 0 where it is not known.
    cost: Floats
    #: [route, garage] whether every cost that the route needs there is known.
    priced: Bools
    #: The bus types that are declared.
    kinds: Mapping[str, BusKind]

    def setting(self, key: str) -> float:
        """A number that the case has, and the scenario may replace."""
        return _setting(self.network, self.scenario, key)

    @cached_property
    def garage_index(self) -> dict[str, int]:
        return {garage.id: g for g, garage in enumerate(self.garages)}

    @cached_property
    def route_index(self) -> dict[str, int]:
        return {route.id: r for r, route in enumerate(self.routes)}

    @cached_property
    def route_loads(self) -> Ints:
        """[route, load]"""
        return self.demand @ SLOT_LOADS

    @cached_property
    def route_cost(self) -> Floats:
        """[route, garage] a whole route's annual deadhead."""
        return np.asarray(np.einsum("rs,rsg->rg", self.demand, self.cost))

    @cached_property
    def relief(self) -> Floats | None:
        """[route, slot, garage] a bus's share of its route's reliefs; NaN where it is unknown."""
        rate = self.setting("relief_cost_per_hour")
        if not rate or not any(any(route.reliefs) for route in self.routes):
            return None
        return rate * relief_hours(self.network, self.garages, self.demand)

    @cached_property
    def bus_bill(self) -> Floats:
        """[route, slot, garage] all that depends on where one bus is based."""
        return self.cost if self.relief is None else self.cost + np.nan_to_num(self.relief)

    @cached_property
    def route_bill(self) -> Floats:
        """[route, garage] the same, for a whole route."""
        if self.relief is None:
            return self.route_cost
        return np.asarray(np.einsum("rs,rsg->rg", self.demand, self.bus_bill))

    def bus_bill_from(self, lat: float, lon: float) -> Floats:
        """[route, slot] the `bus_bill` of a new site."""
        assert self.network.deadhead_from
        types = tuple(route.bus_type for route in self.routes)
        (hours, km), (per_hour, per_km) = self.network.deadhead_from(lat, lon, types), self.rates
        bill = hours * per_hour + km * km_rates(self.routes, self.kinds, per_km)[:, None]
        if self.relief is not None:
            relief = relief_hours(self.network, [Garage("", "", lat, lon)], self.demand)[:, :, 0]
            bill += self.setting("relief_cost_per_hour") * np.nan_to_num(relief)
        return bill

    @property
    def rates(self) -> tuple[float, float]:
        return self.setting("cost_per_hour"), self.setting("cost_per_km")

    def kind(self, bus_type: str) -> BusKind:
        return self.kinds.get(bus_type, BusKind())

    @cached_property
    def fleets(self) -> Fleets:
        if not (self.kinds or any(garage.type_limits for garage in self.garages)):
            return Fleets.of([""], [1], [0])
        kinds = [self.kind(name) for name in self.bus_types]
        return Fleets.of(self.bus_types, [k.spaces for k in kinds], [k.kw for k in kinds])

    @cached_property
    def in_fleet(self) -> Ints:
        """[route, fleet] 1 for the route's own."""
        own = self.route_type if self.fleets.typed else np.zeros(len(self.routes), dtype=np.int64)
        return np.eye(len(self.fleets.names), dtype=np.int64)[own]

    @cached_property
    def fleet_loads(self) -> Ints:
        """[route, fleet, load]"""
        return self.in_fleet[:, :, None] * self.route_loads[:, None, :]

    @cached_property
    def uses_given_costs(self) -> bool:
        return bool((~np.isnan(self.deadhead.given_cost[self.demand > 0])).any())

    @cached_property
    def uses_rates(self) -> bool:
        """Whether any cost is computed, so that the rates have an effect."""
        needed = self.demand > 0
        given, hours = self.deadhead.given_cost[needed], self.deadhead.hours[needed]
        return bool((np.isnan(given) & ~np.isnan(hours)).any())

    @cached_property
    def peak_buses(self) -> int:
        return int(self.route_loads.sum(axis=0).max())

    @cached_property
    def limits(self) -> Limits:
        day, loads = busiest_day(self.demand), self.fleet_loads.sum(axis=0)
        return Limits(self.garages, self.fleets, self.spares, loads, slice(2 * day, 2 * day + 2))

    @property
    def network_size(self) -> int:
        """The size of one garage that held every bus."""
        return int(self.limits.sizes(self.limits.network_loads))

    @cached_property
    def tariff(self) -> Tariff:
        applies = {
            Basis.CLOSED: [
                garage.status == "existing" and state != "works"
                for garage, state in zip(self.garages, self.states, strict=True)
            ],
            Basis.ADDED_BUS: [g in self.expansions for g in range(len(self.garages))],
        }
        share = yearly_share(self.setting("discount_percent"), self.setting("life_years"))
        by_price = {
            price: np.array([getattr(garage, price.key) or 0 for garage in self.garages], float)
            * applies.get(price.basis, 1)
            * (share if price.once else 1)
            for price in PRICES
        }
        own_size = [self.expansions.get(g, 0) for g in range(len(self.garages))]
        built = [-1 if g.built_buses is None else g.built_buses for g in self.garages]
        return Tariff(by_price, np.array(own_size, np.int64), share, np.array(built, np.int64))

    @cached_property
    def forced_open(self) -> Bools:
        return np.array([state == "open" for state in self.states], dtype=bool)

    @cached_property
    def forced_closed(self) -> Bools:
        return np.array([state in ("closed", "works") for state in self.states], dtype=bool)

    @cached_property
    def bus_types(self) -> tuple[str, ...]:
        return tuple(sorted({route.bus_type for route in self.routes}))

    @cached_property
    def route_type(self) -> Ints:
        return np.array([self.bus_types.index(r.bus_type) for r in self.routes], dtype=np.int64)

    @cached_property
    def upgrade_price(self) -> Floats:
        """[type, garage] the price of basing the type there; NaN where it cannot be."""
        prices = [[g.upgrade_price(t) for g in self.garages] for t in self.bus_types]
        return np.array(prices, dtype=float).reshape(len(self.bus_types), len(self.garages))

    @cached_property
    def takes_type(self) -> Bools:
        """[route, garage]"""
        return ~np.isnan(self.upgrade_price[self.route_type])

    @cached_property
    def permitted(self) -> Bools:
        """[route, garage] what pins and forbids leave."""
        permitted = np.ones((len(self.routes), len(self.garages)), dtype=bool)
        for route_id, change in self.scenario.routes.items():
            row = permitted[self.route_index[route_id]]
            if change.pin is not None:
                row[:] = [garage.id == change.pin for garage in self.garages]
            row[[self.garage_index[garage_id] for garage_id in change.forbid]] = False
        return permitted

    @cached_property
    def allowed(self) -> Bools:
        """[route, garage] where a route's buses may be based, sizes aside."""
        return self.priced & self.takes_type & self.permitted & ~self.forced_closed

    @cached_property
    def current(self) -> Ints:
        """[route] today's garage, or -1."""
        index = self.garage_index
        return np.array([index.get(r.current_garage or "", -1) for r in self.routes], np.int64)

    @cached_property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The routes that need buses, as the sets that must share a garage, in order of id."""
        members: dict[str | int, list[int]] = {}
        for r in sorted(range(len(self.routes)), key=lambda r: self.routes[r].id):
            if self.demand[r].any():
                members.setdefault(self.routes[r].group or r, []).append(r)
        return tuple(tuple(routes) for routes in members.values())

    @cached_property
    def expansions(self) -> dict[int, int]:
        """The case's own maximum, for each garage whose maximum the scenario has raised."""
        return {
            g: own.max_buses
            for g, own in enumerate(self.network.garages)
            if own.max_buses is not None and (self.garages[g].max_buses or 0) > own.max_buses
        }

    @property
    def uncosted_expansions(self) -> tuple[Garage, ...]:
        expanded = (self.garages[g] for g in self.expansions)
        return tuple(garage for garage in expanded if garage.expansion_cost_per_bus is None)

    @cached_property
    def uncosted_sites(self) -> tuple[Garage, ...]:
        """The candidates that may open, and would cost nothing to build."""
        prices = self.tariff.by_price
        building = [prices[p] for p in prices if p.component == CAPITAL and p.in_case]
        capital = np.sum(building, axis=0)
        free = (capital == 0) & ~self.forced_closed
        return tuple(
            g for g, own in zip(self.garages, free, strict=True) if own and g.status == "candidate"
        )

    @cached_property
    def knows_today(self) -> bool:
        """Whether every route that runs has a current garage, and a cost there."""
        running = self.demand.any(axis=1)
        homes = self.current[running]
        return bool((homes >= 0).all() and self.priced[running, homes].all())


def build_problem(network: Network, scenario: Scenario) -> Problem:
    """Apply the scenario, or raise `InputError` if it does not fit the case."""
    check_scenario(network, scenario)
    garages = changed_garages(network, scenario)
    routes = changed_routes(network, scenario)
    deadhead = changed_deadhead(network, garages, routes)
    if network.travel_errors:
        errors = network.travel_errors(len(garages))[:, None, :]
        deadhead = Deadhead(deadhead.given_cost * errors, deadhead.hours * errors, deadhead.km)
    buses = np.array([route.buses for route in routes], dtype=np.int64).reshape(-1, len(SLOTS))
    demand = grown(buses, [route.id for route in routes], scenario.growth_percent)
    kinds = changed_kinds(network, scenario)
    per_km = km_rates(routes, kinds, _setting(network, scenario, "cost_per_km"))[:, None, None]
    computed = deadhead.hours * _setting(network, scenario, "cost_per_hour") + deadhead.km * per_km
    cost = np.where(np.isnan(deadhead.given_cost), computed, deadhead.given_cost)
    unknown = np.isnan(cost)
    cost[unknown] = 0
    return Problem(
        network=network,
        scenario=scenario,
        garages=garages,
        routes=routes,
        states=tuple(scenario.garages.get(g.id, _UNCHANGED).state for g in garages),
        spares=Spares.of(_setting(network, scenario, "spare_percent")),
        deadhead=deadhead,
        demand=demand,
        cost=cost,
        priced=~np.any(unknown & (demand > 0)[:, :, None], axis=1),
        kinds=kinds,
    )


def km_rates(routes: Sequence[Route], kinds: Mapping[str, BusKind], usual: float) -> Floats:
    """[route] the cost of a kilometre."""
    own = (kinds.get(route.bus_type, BusKind()).cost_per_km for route in routes)
    return np.array([usual if rate is None else rate for rate in own], dtype=float)


def baseline(problem: Problem) -> Problem:
    """What `today` is priced on: the case's own garages, with the demand, fleets and rates."""
    kept = problem.scenario.model_dump(include=_OF_TODAY)
    changes = problem.scenario.routes.items()
    kept["routes"] = {
        r: {"growth_percent": c.growth_percent} for r, c in changes if c.growth_percent
    }
    if problem.fleets.typed and not problem.kinds:
        kept["bus_types"] = {problem.bus_types[0]: {}}
    return build_problem(problem.network, Scenario(**kept))


def _setting(network: Network, scenario: Scenario, key: str) -> float:
    override: float | None = getattr(scenario, key)
    return getattr(network, key) if override is None else override
