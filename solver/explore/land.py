"""Where one more garage would pay: an estimate for every place, and the best few solved exactly."""

from dataclasses import replace
from itertools import count

import numpy as np

from solver import tuning
from solver.arrays import Floats
from solver.costs import PRICES, Basis
from solver.errors import InputError
from solver.evaluate import buses_of
from solver.explore.question import Point, Question
from solver.explore.run import Run
from solver.explore.surface import Estimate
from solver.limits import LIMITS
from solver.plan import Plan
from solver.problem.network import Network
from solver.problem.overrides import changed_garages
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario
from solver.problem.survey import Surface, Survey
from solver.search.optimum import is_small

SPOTS = 5
_PRICE_KEYS = {price.key for price in PRICES}


def typical_site(problem: Problem) -> tuple[str, dict[str, object], str]:
    """A new site's id and keys, and the name of the median candidate that it takes them from."""
    id = next(id for n in count(1) if (id := f"N{n}") not in problem.garage_index)
    site: dict[str, object] = {"name": f"New site {id[1:]}"}
    peers = [garage for garage in problem.network.garages if garage.status == "candidate"]
    if not peers:
        return id, site, ""
    peers.sort(key=lambda garage: (garage.cost_per_bus, garage.build_cost_per_bus))
    typical = peers[(len(peers) - 1) // 2]
    keys = [limit.key for limit in LIMITS if limit.is_upper] + ["bus_types"]
    keys += [price.key for price in PRICES if price.basis in (Basis.OPEN, Basis.BUS)]
    keys += ["min_buses"] if problem.scenario.candidate_min_buses is None else []
    return id, site | {key: value for key in keys if (value := getattr(typical, key))}, typical.name


def with_site(problem: Problem, question: Question, place: Floats, state: str = "open") -> Scenario:
    """The new garage is the last of the scenario's."""
    id, site, _ = typical_site(problem)
    site |= question.site.model_dump(exclude_none=True)
    site |= {"lon": float(place[0]), "lat": float(place[1]), "state": state, "status": None}
    site = {key: value for key, value in site.items() if value != 0 or key not in _PRICE_KEYS}
    most = site.get("max_buses")
    if isinstance(most, int) and question.site.min_buses is None:
        least = site.get("min_buses", problem.scenario.candidate_min_buses)
        site |= {"min_buses": most} if isinstance(least, int) and least > most else {}
    return problem.scenario.changed("garages", {id: site}, "The new garage")


def check_land(network: Network, question: Question) -> None:
    if network.survey is None:
        raise InputError(
            "The routes have no coordinates, so land cannot be priced. Give their ends."
        )
    site = question.site
    if site.model_fields_set & {"lat", "lon", "state", "status"}:
        raise InputError(
            "The search chooses the new garage’s place and state. Give its size or costs."
        )
    place = network.survey(question.within).places[0]
    scenario = with_site(build_problem(network, question.scenario), question, place)
    new = changed_garages(network, scenario)[-1]
    if new.max_buses is not None and new.min_buses > new.max_buses:
        raise InputError(
            f"The new garage’s minimum, {new.min_buses}, is above its maximum, {new.max_buses}. "
            "Lower the one or raise the other."
        )
    build_problem(network, scenario)


def best_land(run: Run) -> None:
    """A spot that pays is a candidate in its scenario; one that does not is forced open."""
    question, problem = run.exploration.question, build_problem(run.network, run.scenario)
    assert run.network.survey
    survey = run.network.survey(question.within)

    def problem_at(place: Floats) -> Problem:
        return build_problem(run.network, with_site(problem, question, place))

    estimate = Estimate(run, problem, survey, problem_at)
    cuts = tuning.LAND_CUTS[is_small(problem)]
    if not estimate.sharpen(cuts[0]):
        run.add(Point(1, run.scenario, run.best(problem_at(survey.places[0]).scenario)))
        return
    run.update(replace(run.exploration, surface=Surface(survey, estimate.savings)))
    estimate.sharpen(cuts[1])
    run.update(replace(run.exploration, surface=Surface(survey, estimate.savings)))
    without, points = run.best(run.scenario), list[Point]()
    for place, buses in estimate.spots(SPOTS):
        start = without
        for n in range(tuning.LAND_ROUNDS[is_small(problem)]):
            moved = _cheapest_near(problem_at(place), survey, place, buses)
            if n and (moved == place).all():
                break
            place, placed = moved, problem_at(moved)
            plan = start = run.best(placed.scenario, start=start)
            if plan.cost is None:
                break
            buses = buses_of(placed, plan)[:, :, -1].astype(float)
        saving = _saving(without, plan)
        pays = plan.cost and (saving is None or saving > 0.5)
        scenario = with_site(problem, question, place, "auto" if pays else "open")
        points.append(Point(0, scenario, plan, saving=saving, baseline=without))
        points.sort(key=lambda point: np.inf if point.total is None else point.total)
        run.show([replace(point, value=n) for n, point in enumerate(points, start=1)])


def _saving(without: Plan, plan: Plan) -> float | None:
    return without.cost.total - plan.cost.total if without.cost and plan.cost else None


def _cheapest_near(problem: Problem, survey: Survey, place: Floats, buses: Floats) -> Floats:
    """Where, nearby, the new garage's [route, slot] buses would cost least."""

    def cost(at: Floats) -> float:
        return float(np.nansum(buses * problem.bus_bill_from(float(at[1]), float(at[0]))))

    lowest = cost(place)
    for share in tuning.LAND_STEPS:
        for other in survey.around(place, share * survey.cell_km):
            if (there := cost(other)) < lowest - 1e-6 * lowest:
                place, lowest = other, there
    return place
