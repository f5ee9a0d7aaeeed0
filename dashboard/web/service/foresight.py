"""The scenarios that a planner is likely to ask for next, which an idle server can solve first."""

from contextlib import suppress

from solver.errors import InputError
from solver.plan import Result
from solver.problem.scenario import Scenario
from solver.search.optimum import is_small

#: Beyond these, the guesses are too many or too slow to be ready in time.
_MOST_GARAGES = 16
_LONGEST_SECONDS = 5


def likely_next(result: Result, shown: str) -> list[Scenario]:
    """A click on each garage of the map: first those that are forced, then the largest."""
    problem, plan = result.problem, result.plans.get(shown)
    slow = any(own.seconds > _LONGEST_SECONDS for own in result.plans.values())
    if result.pending or slow or len(problem.garages) > _MOST_GARAGES or not is_small(problem):
        return []
    uses = {use.id: use for use in plan.garages} if plan else {}
    clicks: list[tuple[bool, int, int, Scenario]] = []
    for garage, state in zip(problem.garages, problem.states, strict=True):
        use = uses.get(garage.id)
        is_open = use.open if use else garage.status == "existing"
        clicked = "auto" if state != "auto" else "closed" if is_open else "open"
        with suppress(InputError):
            scenario = problem.scenario.changed("garages", {garage.id: {"state": clicked}})
            clicks.append((state == "auto", -use.size if use else 0, len(clicks), scenario))
    return [scenario for *_, scenario in sorted(clicks)]
