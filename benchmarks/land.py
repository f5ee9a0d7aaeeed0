"""The search for land against many places solved exactly: `python -m benchmarks.land`."""

import time

import numpy as np

from benchmarks.cases import data_folder
from benchmarks.translink import study_case
from geodata.cases.case import VANCOUVER, Case, read_case
from solver.explore.answer import explore
from solver.explore.land import with_site
from solver.explore.question import Exploration, Question
from solver.problem.problem import build_problem
from solver.solve import solve

PLACES = 100


def compare(case: Case, places: int = PLACES) -> None:
    question, started, drawn = Question(kind="land"), time.perf_counter(), list[float]()

    def note(exploration: Exploration) -> None:
        drawn.extend([time.perf_counter() - started] if exploration.surface else [])

    found = explore(case.network, question, on_update=note)
    print(f"{case.network.name}: surface in {drawn[0]:.1f} s, spots in {drawn[-1]:.1f} s")
    print("  the spots save", ", ".join(f"{point.saving:,.0f}" for point in found.points))
    surface, without = found.surface, found.points[0].baseline
    assert surface and without and without.cost
    problem, exact = build_problem(case.network, question.scenario), []
    chosen = np.random.default_rng(1).choice(len(surface.savings), places, replace=False)
    for place in surface.survey.places[chosen]:
        plan = solve(case.network, with_site(problem, question, place), plans=["unsplit"]).unsplit
        assert plan.cost and plan.status == "optimal"
        exact.append(without.cost.total - plan.cost.total)
    errors = np.abs(surface.savings[chosen] - exact)
    print(f"  the best of {places} places at random saves {max(exact):,.0f}")
    print(f"  the surface is off there by {np.median(errors):,.0f}, at most {errors.max():,.0f}")


def main() -> None:
    compare(read_case(VANCOUVER))
    compare(study_case(data_folder()))


if __name__ == "__main__":
    main()
