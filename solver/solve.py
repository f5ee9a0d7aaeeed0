"""From a case and a scenario to the four plans."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from solver import tuning
from solver.budget import Budget
from solver.diagnosis.fixes import find_fixes
from solver.diagnosis.shortage import reasons_against_any_plan, reasons_against_unsplit
from solver.errors import InputError, suggestion
from solver.evaluate import buses_of, evaluate, whole_routes
from solver.heuristic.stages import repair_splits
from solver.mip.bundles import split_bundles, unsplit_bundles
from solver.mip.highs import THREAD_PREFIX
from solver.plan import PLANS, Homes, Plan, Result, Status
from solver.problem.network import Network
from solver.problem.problem import Problem, baseline, build_problem
from solver.problem.scenario import Scenario
from solver.search.best import judged
from solver.search.optimum import find_optimum, is_small

_GRACE_SECONDS = 0.25


def solve(
    network: Network,
    scenario: Scenario | None = None,
    *,
    plans: Iterable[str] = PLANS,
    time_limit: float = 60.0,
    stop: threading.Event | None = None,
    on_update: Callable[[Result], None] | None = None,
    warm_starts: Iterable[Homes] = (),
) -> Result:
    """Work out the named plans, giving each up to `time_limit` seconds.

    Setting `stop` returns the best plans so far. `on_update` is called, from any thread, each
    time a plan improves. The unsplit plan is no worse than any of `warm_starts` that is within the
    limits. Raises `InputError` if the scenario does not fit the case.
    """
    wanted = frozenset(plans)
    if unknown := sorted(wanted - set(PLANS)):
        raise InputError(
            f"There is no plan '{name}'. {suggestion(name, PLANS)}" for name in unknown
        )
    if not time_limit > 0:
        raise InputError(f"The time limit is {time_limit}. Give a number of seconds above 0.")
    problem = build_problem(network, scenario or Scenario())
    return _Solve(
        problem, wanted, time_limit, stop or threading.Event(), on_update, warm_starts
    ).run()


def today_plan(problem: Problem) -> Plan | None:
    """Each route at its current garage, or None if the case does not give or price that."""
    problem = baseline(problem)
    if not problem.knows_today:
        return None
    return replace(evaluate(problem, whole_routes(problem, problem.current)), status=Status.GIVEN)


class _Solve:
    """Runs the split and unsplit searches side by side, and keeps their answers consistent."""

    def __init__(
        self,
        problem: Problem,
        wanted: frozenset[str],
        time_limit: float,
        stop: threading.Event,
        on_update: Callable[[Result], None] | None,
        warm_starts: Iterable[Homes],
    ) -> None:
        self.problem, self.wanted, self.time_limit = problem, wanted, time_limit
        self.stop, self.on_update, self.warm_starts = stop, on_update, warm_starts
        self.plans: dict[str, Plan] = {}
        self.pending = set(wanted - {"today"})
        self.finished: set[str] = set()
        #: Set when nothing more is wanted: at the end, or on Ctrl-C or a failure.
        self.over = threading.Event()
        self.has_unsplit = threading.Event()
        self.has_final_split = threading.Event()
        self.lock = threading.Lock()
        self.started = time.monotonic()

    def run(self) -> Result:
        if "today" in self.wanted and (today := today_plan(self.problem)):
            self.publish("today", today, final=True)
        budget = self.fresh_budget()
        searches = [name for name in ("split", "unsplit") if name in self.wanted]
        if "heuristic" in self.wanted and "split" not in searches:
            searches.insert(0, "split")
        pool = ThreadPoolExecutor(4, f"{THREAD_PREFIX}plan")
        try:
            tasks = {name: pool.submit(self.optimum, name, budget) for name in searches}
            if "heuristic" in self.wanted:
                pool.submit(self.repair_meanwhile, budget.or_until(self.has_final_split))
            for name, task in tasks.items():
                self.finish(name, task, budget)
                if name == "split" and "heuristic" in self.wanted:
                    self.adopt("split", self.plans.get("unsplit"), -math.inf)
                    # After a Stop there is still a moment for it, which is usually enough.
                    own = Budget.of(_GRACE_SECONDS) if self.stop.is_set() else self.fresh_budget()
                    self.finish("heuristic", pool.submit(self.heuristic, own), own, grace=0.1)
        finally:
            self.over.set()
            pool.shutdown(wait=False)
        self.share_findings()
        self.explain(Budget(budget.deadline, (self.stop,)))
        self.pending.clear()
        return self.result()

    def fresh_budget(self) -> Budget:
        return Budget.of(self.time_limit, self.stop, self.over)

    def finish(
        self, name: str, task: Future[None], budget: Budget, grace: float = _GRACE_SECONDS
    ) -> None:
        """Wait for a search, but not far past its budget: what it last published then stands."""
        while not budget.spent and not wait([task], 0.02).done:
            pass
        if wait([task], grace).done:
            task.result()
        elif name not in self.finished:
            self.publish(name, self.plans.get(name, Plan(Status.UNKNOWN)), final=True)

    def result(self) -> Result:
        plans = {name: self.plans[name] for name in PLANS if name in self.wanted & set(self.plans)}
        return Result(self.problem, plans, frozenset(self.pending))

    def publish(self, name: str, plan: Plan, *, final: bool = False, since: float = 0) -> None:
        with self.lock:
            if name in self.finished:
                return
            if name == "split" and final:
                self.has_final_split.set()
            if final:
                self.finished.add(name)
            self.plans[name] = replace(plan, seconds=time.monotonic() - (since or self.started))
            if final and plan.cost:  # with no plan, the explanation is still to come
                self.pending.discard(name)
            if self.on_update:
                self.on_update(self.result())
            if name == "unsplit" and (final or plan.cost):
                self.has_unsplit.set()

    def optimum(self, name: str, budget: Budget) -> None:
        reasons = reasons_against_any_plan(self.problem)
        if name == "unsplit":
            reasons = reasons or reasons_against_unsplit(self.problem)
        if reasons:
            plan = Plan(Status.INFEASIBLE, reasons=tuple(reasons))
        else:
            if name == "split" and "unsplit" in self.wanted and not is_small(self.problem):
                # Large models are built in Python, one at a time: let the plan on the map go first.
                self.has_unsplit.wait(min(2, self.time_limit / 10))
            bundles = (split_bundles if name == "split" else unsplit_bundles)(self.problem)
            whole = self.plans.get("unsplit")
            starts = self.warm_starts if name == "unsplit" else [whole.homes] if whole else []
            plan = find_optimum(bundles, budget, lambda plan: self.publish(name, plan), starts)
        self.publish(name, plan, final=True)

    def repair_meanwhile(self, budget: Budget) -> None:
        """A long split search hardly changes its plan, so the heuristic need not wait for it."""
        seen, pause = None, tuning.STEADY_SECONDS
        while not budget.wait(pause):
            before, seen, pause = seen, self.plans.get("split"), tuning.STEADY_SECONDS
            if (
                seen
                and seen.cost
                and before
                and before.cost == seen.cost
                and not self.repair_of(seen)
            ):
                since = time.monotonic()
                if (plan := repair_splits(self.problem, seen, budget)).cost:
                    self.publish("heuristic", plan, since=since)
                pause += 8 * (time.monotonic() - since)  # the searches keep most of the time

    def repair_of(self, split: Plan) -> Plan | None:
        plan = self.plans.get("heuristic")
        return (
            plan
            if plan and plan.repaired and plan.repaired.assignments == split.assignments
            else None
        )

    def heuristic(self, budget: Budget) -> None:
        split, since = self.plans["split"], time.monotonic()
        if plan := self.repair_of(split):
            since -= plan.seconds
        elif split.cost:
            plan = repair_splits(self.problem, split, budget)
            if plan.cost is None and budget.spent:
                plan = self.plans.get("heuristic", plan)
        elif split.status == Status.INFEASIBLE:
            plan = split
        else:
            plan = Plan(Status.UNKNOWN, reasons=("There is no split plan to start from.",))
        self.publish("heuristic", plan, final=True, since=since)

    def share_findings(self) -> None:
        """After searches cut short: split's bound holds for unsplit, and plans carry over."""
        plans = self.plans
        if "unsplit" in plans and "split" in plans:
            self.adopt("unsplit", plans.get("heuristic"), _bound(plans["split"]))
        if "split" in plans:
            self.adopt("split", plans.get("unsplit"), -math.inf)

    def adopt(self, name: str, other: Plan | None, bound: float) -> None:
        own = best = self.plans[name]
        if own.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return
        if other and other.cost and (own.cost is None or other.cost.total < own.cost.total):
            buses = buses_of(self.problem, other)
            offered = evaluate(self.problem, buses, unsplit=name == "unsplit")
            best = own if offered.violations else offered
        self.plans[name] = replace(judged(best, max(bound, _bound(own))), seconds=own.seconds)

    def explain(self, budget: Budget) -> None:
        """Give every missing plan its reason, and every impossible one its fixes."""
        impossible = any(plan.status == Status.INFEASIBLE for plan in self.plans.values())
        fixes = find_fixes(self.problem, budget) if impossible and self.problem.garages else ()
        labels = [fix.label[0].lower() + fix.label[1:] for fix in fixes]
        advice = (f"To get a plan, {'; or '.join(labels)}.",) if fixes else ()
        for name, plan in self.plans.items():
            if plan.status == Status.INFEASIBLE:
                reasons = plan.reasons or (self.why_impossible(name),)
                self.plans[name] = replace(plan, reasons=reasons + advice, fixes=fixes)
            elif plan.status == Status.UNKNOWN and not plan.reasons:
                when = "before the solve was stopped" if self.stop.is_set() else "in the time"
                reason = f"No plan was found {when}, and none is ruled out."
                self.plans[name] = replace(plan, reasons=(reason,))

    def why_impossible(self, name: str) -> str:
        buses = f"the {self.problem.peak_buses} active buses"
        split = self.plans.get("split")
        if name != "unsplit" or (split and split.status == Status.INFEASIBLE):
            return f"No way of sharing out {buses} keeps every garage within its limits."
        limit = self.problem.scenario.max_moves
        moves = "" if limit is None else f" with at most {limit} of them moved"
        return f"Kept as whole routes{moves}, {buses} do not fit the garages’ limits."


def _bound(plan: Plan) -> float:
    if plan.status == Status.INFEASIBLE:
        return math.inf
    return -math.inf if plan.bound is None else plan.bound
