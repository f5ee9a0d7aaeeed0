"""Solving off the request thread, for many browser tabs at once.

A tab's running jobs are its own, so stopping or replacing one never touches another tab. Only
finished answers are shared, through the cache.
"""

import json
import logging
import os
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from geodata.case import Case
from solver.plan import PLANS, Result
from solver.problem import build_problem
from solver.scenario import Scenario
from solver.solve import solve

TIME_LIMIT = 60
#: Solves at once: those that someone is waiting on, and those that fill a table.
_WORKERS = {False: 4, True: 1}
_MOST_TABS = 200
_IDLE_SECONDS = 90
#: The cache is weighed in route-garage pairs, each about 300 bytes of a result.
_CACHE_PAIRS = 600_000
_CACHE_RESULTS = 200

Key = tuple[Case, str]
_log = logging.getLogger(__name__)


def give_way(niceness: int) -> None:
    """Let the browser and the requests go before this thread, and those that it starts."""
    if sys.platform == "linux":  # elsewhere, priority belongs to the whole process
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), niceness)


def key_of(case: Case, scenario: Scenario) -> Key:
    """The same for scenarios that differ only in name."""
    changes = scenario.changes()
    own = {garage.id for garage in case.network.garages}
    added = [id for id in scenario.garages if id not in own]  # their order is the plan's order
    return case, json.dumps([changes, added], sort_keys=True)


@dataclass(eq=False)
class Job:
    key: Key
    #: The best so far; its `pending` empties when the job ends.
    result: Result
    background: bool = False
    stop: threading.Event = field(default_factory=threading.Event)
    started: float | None = None
    failure: str = ""

    @property
    def done(self) -> bool:
        return not self.result.pending

    @property
    def seconds(self) -> float:
        return 0 if self.started is None else time.monotonic() - self.started

    def result_for(self, scenario: Scenario) -> Result:
        """The result under the name that this tab knows its scenario by."""
        result = self.result
        if result.problem.scenario.name == scenario.name:
            return result
        return replace(result, problem=replace(result.problem, scenario=scenario))


@dataclass
class _Tab:
    request: int = -1
    seen: float = 0
    jobs: dict[Key, Job] = field(default_factory=dict)


class Solves:
    def __init__(self, time_limit: float = TIME_LIMIT) -> None:
        self.time_limit = time_limit
        self._changed = threading.Condition()
        self._tabs: OrderedDict[str, _Tab] = OrderedDict()
        self._cache: OrderedDict[Key, Result] = OrderedDict()
        self._queue: list[Job] = []
        self._running: list[Job] = []

    def watch(
        self,
        tab_id: str,
        request: int,
        case: Case,
        scenarios: Sequence[Scenario],
        background: Sequence[Scenario] = (),
    ) -> list[Job]:
        """A job for each scenario, in order. The tab's other jobs are cancelled.

        `request` rises with each call from a tab, so one that arrives late changes nothing.
        Raises `InputError` if a scenario does not fit the case.
        """
        wanted = [(s, False) for s in scenarios] + [(s, True) for s in background]
        with self._changed:
            tab = self._tabs.pop(tab_id, None) or _Tab()
            self._tabs[tab_id] = tab
            jobs: dict[Key, Job] = {}
            keys = [key_of(case, scenario) for scenario, _ in wanted]
            for key, (scenario, later) in zip(keys, wanted, strict=True):
                if key not in jobs:
                    jobs[key] = tab.jobs.get(key) or self._new_job(key, scenario)
                    jobs[key].background = later
            if request >= tab.request:
                tab.request, tab.seen = request, time.monotonic()
                self._replace_jobs(tab, jobs)
                self._forget_idle_tabs()
                self._start_queued()
            return [jobs[key] for key in keys]

    def wait(self, ready: Callable[[], bool], seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(ready, seconds)

    def stop(self, tab_id: str) -> None:
        """End the tab's solves, keeping the best plans so far."""
        with self._changed:
            for job in self._tabs.get(tab_id, _Tab()).jobs.values():
                if not job.done and not job.background:
                    job.stop.set()
            self._start_queued()

    def retry(self, tab_id: str) -> None:
        """Forget what was stopped or failed, so that the next `watch` solves it afresh."""
        with self._changed:
            tab = self._tabs.get(tab_id, _Tab())
            kept = {k: j for k, j in tab.jobs.items() if not j.failure and not j.stop.is_set()}
            self._replace_jobs(tab, kept)

    def close(self) -> None:
        with self._changed:
            for tab in self._tabs.values():
                self._replace_jobs(tab, {})

    def _new_job(self, key: Key, scenario: Scenario) -> Job:
        if key in self._cache:
            self._cache.move_to_end(key)
            return Job(key, self._cache[key])
        return Job(key, Result(build_problem(key[0].network, scenario), {}, frozenset(PLANS)))

    def _replace_jobs(self, tab: _Tab, jobs: dict[Key, Job]) -> None:
        for key, job in tab.jobs.items():
            if key not in jobs:
                job.stop.set()
                if job in self._queue:
                    self._queue.remove(job)
        self._queue += [job for key, job in jobs.items() if key not in tab.jobs and not job.done]
        tab.jobs = jobs
        self._changed.notify_all()

    def _forget_idle_tabs(self) -> None:
        """The least recently seen tab is first; its finished answers stay in the cache."""
        for tab_id, tab in list(self._tabs.items()):
            waiting = any(job in self._queue for job in tab.jobs.values())
            patience = _IDLE_SECONDS if waiting else 20 * _IDLE_SECONDS
            if len(self._tabs) > _MOST_TABS or time.monotonic() - tab.seen > patience:
                self._replace_jobs(self._tabs.pop(tab_id), {})

    def _start_queued(self) -> None:
        for job in list(self._queue):
            busy = sum(other.background == job.background for other in self._running)
            if busy < _WORKERS[job.background] or job.stop.is_set():
                self._queue.remove(job)
                self._running.append(job)
                job.started = time.monotonic()
                threading.Thread(target=self._work, args=(job,), daemon=True).start()

    def _work(self, job: Job) -> None:
        def update(result: Result) -> None:
            with self._changed:
                # Only the returned result is the last word, so one plan stays pending till then.
                job.result = result if result.pending else replace(result, pending=frozenset({""}))
                self._changed.notify_all()

        problem = job.result.problem
        give_way(5)
        try:
            result = solve(
                problem.network,
                problem.scenario,
                time_limit=self.time_limit,
                stop=job.stop,
                on_update=update,
            )
        except Exception as error:  # whatever failed, the page must hear of it and go on
            _log.exception("A solve failed")
            job.failure = f"The solver failed ({error or type(error).__name__})."
            result = replace(job.result, pending=frozenset())
        with self._changed:
            job.result = result
            self._running.remove(job)
            if not job.failure and not job.stop.is_set():
                self._remember(job.key, result)
            self._start_queued()
            self._changed.notify_all()

    def _remember(self, key: Key, result: Result) -> None:
        self._cache[key] = result
        while len(self._cache) > _CACHE_RESULTS or (
            len(self._cache) > 1
            and sum(kept.problem.priced.size for kept in self._cache.values()) > _CACHE_PAIRS
        ):
            self._cache.popitem(last=False)
