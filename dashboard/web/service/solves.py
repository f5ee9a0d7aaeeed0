"""Solving off the request thread, for many browser tabs at once.

A tab's running jobs are its own, so stopping or replacing one never touches another tab. Only
finished answers are shared, through the cache. While nobody waits, one guess at a time is solved
for the cache.
"""

import json
import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from dashboard.web.service.warm_starts import WarmStarts
from geodata.cases.case import Case
from solver.budget import give_way
from solver.errors import InputError
from solver.plan import PLANS, Homes, Result
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.solve import solve

TIME_LIMIT = 60
#: Each "Search longer" multiplies the time by this, up to an hour.
_LONGER, _LONGEST_SECONDS = 4, 3600
#: Solves at once: those that someone is waiting on, and those that fill a table.
_WORKERS = {False: 4, True: 1}
_MOST_TABS = 200
_IDLE_SECONDS = 90
#: The cache is weighed in route-garage pairs, each about 300 bytes of a result.
_CACHE_PAIRS = 600_000
_CACHE_RESULTS = 200
#: What all tabs together may hold, in the same pairs, and what one tab's table may add.
_HELD_PAIRS = 6_000_000
TABLE_PAIRS = 2_000_000
#: A guess waits so long after a request, while the browser draws the reply.
_DRAWING_SECONDS = 0.4
#: Guesses are solved for so long after a tab's last request, and each may take so long.
_GUESSING_SECONDS, _SECONDS_A_GUESS = 60, 10

Key = tuple[Case, str]
_log = logging.getLogger(__name__)


class BusyError(InputError):
    """The request is sound, and may be sent again later."""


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
    time_limit: float
    #: Plans of an earlier, shorter search.
    earlier: tuple[Homes, ...] = ()
    background: bool = False
    stop: threading.Event = field(default_factory=threading.Event)
    started: float | None = None
    failure: str = ""

    @property
    def done(self) -> bool:
        return not self.result.pending

    @property
    def longer_limit(self) -> float | None:
        """The seconds that a longer search would get, if this one ran out of time."""
        over = self.done and not (self.failure or self.stop.is_set())
        longer = min(_LONGER * self.time_limit, _LONGEST_SECONDS)
        return longer if over and self.result.cut_short and longer > self.time_limit else None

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
    #: What it may ask for next, the likeliest first.
    guesses: dict[Key, Scenario] = field(default_factory=dict)

    @property
    def pairs(self) -> int:
        return sum(job.result.problem.priced.size for job in self.jobs.values())


class Solves:
    def __init__(self, time_limit: float = TIME_LIMIT, *, guessing: bool = False) -> None:
        self.time_limit, self.guessing = time_limit, guessing
        #: The guess that is being solved. It is among the running jobs, and is no tab's.
        self._guess: Job | None = None
        self._guess_for = ""
        self.warm_starts = WarmStarts()
        self._changed = threading.Condition()
        self._tabs: OrderedDict[str, _Tab] = OrderedDict()
        #: Each result with the time that it was given.
        self._cache: OrderedDict[Key, tuple[Result, float]] = OrderedDict()
        self._queue: list[Job] = []
        self._running: list[Job] = []
        self._closed = False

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
        asked = [(s, False) for s in scenarios] + [(s, True) for s in background]
        keys = [key_of(case, scenario) for scenario, _ in asked]
        wanted: dict[Key, tuple[Scenario, bool]] = {}
        for key, wish in zip(keys, asked, strict=True):
            wanted.setdefault(key, wish)
        with self._changed:
            tab = self._tabs.get(tab_id) or _Tab()
            jobs = {key: self._job_for(tab, key, *wish) for key, wish in wanted.items()}
            if request >= tab.request and not self._closed:
                self._make_room(tab_id, _Tab(jobs=jobs).pairs)
                self._tabs[tab_id] = tab
                self._tabs.move_to_end(tab_id)
                tab.request, tab.seen = request, time.monotonic()
                for key, (_, later) in wanted.items():
                    jobs[key].background = later
                self._replace_jobs(tab, jobs)
                if self._guess in jobs.values():  # it goes on, as the tab's own
                    self._guess = None
                self._start_queued()
            return [jobs[key] for key in keys]

    def foresee(self, tab_id: str, case: Case, scenarios: Sequence[Scenario]) -> None:
        """In place of the tab's earlier guesses. They are solved when nothing else is."""
        guesses = {key_of(case, scenario): scenario for scenario in scenarios if self.guessing}
        with self._changed:
            if guesses and not self._closed and tab_id not in self._tabs:
                self._tabs[tab_id] = _Tab(seen=time.monotonic())
            self._tabs.get(tab_id, _Tab()).guesses = guesses
            if self._guess and self._guess.key not in guesses and tab_id == self._guess_for:
                self._guess.stop.set()
            self._start_queued()

    def drop_guesses(self) -> None:
        with self._changed:
            for tab in self._tabs.values():
                tab.guesses = {}
            if self._guess:
                self._guess.stop.set()

    def is_outdated(self, tab_id: str, request: int) -> bool:
        with self._changed:
            return request < self._tabs.get(tab_id, _Tab()).request

    def latest(self, tab_id: str, case: Case, scenario: Scenario) -> Result | None:
        """What is known of a scenario now, without starting anything."""
        key = key_of(case, scenario)
        with self._changed:
            job = self._tabs.get(tab_id, _Tab()).jobs.get(key)
            return job.result if job else self._cache[key][0] if key in self._cache else None

    def sizes(self) -> dict[str, int]:
        """How much of each kind is held now."""
        with self._changed:
            held = {"tabs": self._tabs, "queued": self._queue, "running": self._running}
            return {**{name: len(it) for name, it in held.items()}, "cached": len(self._cache)}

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

    def search_longer(self, tab_id: str) -> None:
        """Solve again what ran out of time, from its plans and with more time."""
        with self._changed:
            tab = self._tabs.get(tab_id, _Tab())
            jobs = dict(tab.jobs)
            for key, job in tab.jobs.items():
                if job.longer_limit and not job.background:
                    earlier = tuple(p.homes for p in job.result.plans.values() if p.cost)
                    result = replace(job.result, pending=frozenset(PLANS))
                    jobs[key] = Job(key, result, job.longer_limit, earlier)
            self._replace_jobs(tab, jobs)
            self._start_queued()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            if self._guess:
                self._guess.stop.set()
            for tab in self._tabs.values():
                self._replace_jobs(tab, {})

    def _job_for(self, tab: _Tab, key: Key, scenario: Scenario, later: bool) -> Job:
        job = tab.jobs.get(key)
        # One that only a table still wants gives up its place, and queues with the table's.
        if job and not (later and not job.background and job in self._running):
            return job
        if key in self._cache:
            self._cache.move_to_end(key)
            return Job(key, *self._cache[key])
        if self._guess and self._guess.key == key and not self._guess.stop.is_set():
            return self._guess
        return self._new_job(key, scenario)

    def _new_job(self, key: Key, scenario: Scenario) -> Job:
        problem = build_problem(key[0].network, scenario)
        return Job(key, Result(problem, {}, frozenset(PLANS)), self.time_limit)

    def _replace_jobs(self, tab: _Tab, jobs: dict[Key, Job]) -> None:
        for key, job in tab.jobs.items():
            if jobs.get(key) is not job:
                job.stop.set()
                if job in self._queue:
                    self._queue.remove(job)
        fresh = [job for key, job in jobs.items() if tab.jobs.get(key) is not job]
        self._queue += [job for job in fresh if job.started is None and not job.done]
        tab.jobs = jobs
        self._changed.notify_all()

    def _make_room(self, tab_id: str, pairs: int) -> None:
        """Forget tabs that have their answers, the least recently seen first.

        One that still waits is never pushed out: it would ask again and push out another.
        """
        self._forget_idle_tabs(but=tab_id)
        others = {id: tab for id, tab in self._tabs.items() if id != tab_id}
        count, held = len(others) + 1, pairs + sum(tab.pairs for tab in others.values())
        for id, tab in others.items():
            crowded = count > _MOST_TABS or held > _HELD_PAIRS
            if crowded and all(job.done for job in tab.jobs.values()):
                count, held = count - 1, held - tab.pairs
                del self._tabs[id]
        if count > 1 and (count > _MOST_TABS or held > _HELD_PAIRS):
            raise BusyError("Busbarn is busy solving for other pages. Try again in a minute.")

    def _forget_idle_tabs(self, but: str = "") -> None:
        """Their finished answers stay in the cache."""
        for tab_id, tab in list(self._tabs.items()):
            waiting = any(job.started is None and not job.done for job in tab.jobs.values())
            patience = _IDLE_SECONDS if waiting else 20 * _IDLE_SECONDS
            if tab_id != but and time.monotonic() - tab.seen > patience:
                self._replace_jobs(self._tabs.pop(tab_id), {})

    def _start_queued(self) -> None:
        if self._queue and self._guess:
            self._guess.stop.set()
        for job in list(self._queue):
            running = [other for other in self._running if other is not self._guess]
            busy = sum(other.background == job.background for other in running)
            free = busy < _WORKERS[job.background] and len(running) < sum(_WORKERS.values())
            if job.stop.is_set():  # stopped before its turn, so there is nothing to keep
                self._queue.remove(job)
                job.result = replace(job.result, pending=frozenset())
            elif free:
                self._queue.remove(job)
                self._start(job)
        if not (self._running or self._closed):
            self._start_a_guess()
        self._changed.notify_all()

    def _start(self, job: Job) -> None:
        job.started = time.monotonic()
        try:
            threading.Thread(target=self._work, args=(job,), daemon=True).start()
            self._running.append(job)
        except RuntimeError as error:  # the system has no thread to give
            job.result = _failed(job, error)

    def _start_a_guess(self) -> None:
        """Of the tab that was seen last. Each is tried once."""
        for tab_id, tab in reversed(self._tabs.items()):
            while tab.guesses and time.monotonic() - tab.seen < _GUESSING_SECONDS:
                key = next(iter(tab.guesses))
                scenario = tab.guesses.pop(key)
                if key not in self._cache:
                    self._guess, self._guess_for = self._new_job(key, scenario), tab_id
                    self._start(self._guess)
                    return

    def _work(self, job: Job) -> None:
        def update(result: Result) -> None:
            self.warm_starts.note(problem.network, job.key[1], result.plans.get("unsplit"))
            with self._changed:
                if job is self._guess and job.seconds > _SECONDS_A_GUESS:
                    job.stop.set()
                if job.done:  # a search that outlived its solve must not reopen the job
                    return
                # Only the returned result is the last word, so one plan stays pending till then.
                job.result = result if result.pending else replace(result, pending=frozenset({""}))
                self._changed.notify_all()

        problem = job.result.problem
        give_way(5)
        if job is self._guess and self._guess_for:  # the tab is still drawing its last answer
            pause = (
                self._tabs.get(self._guess_for, _Tab()).seen + _DRAWING_SECONDS - time.monotonic()
            )
            self.wait(lambda: job is not self._guess or job.stop.is_set(), pause)
        try:
            result = solve(
                problem.network,
                problem.scenario,
                time_limit=job.time_limit,
                stop=job.stop,
                on_update=update,
                warm_starts=[*job.earlier, *self.warm_starts.of(problem.network)],
            )
        except Exception as error:  # whatever failed, the page must hear of it and go on
            result = _failed(job, error)
        with self._changed:
            job.result = result
            self._running.remove(job)
            self._guess = None if job is self._guess else self._guess
            if not job.failure and not job.stop.is_set():
                self._remember(job)
            self._forget_idle_tabs()
            self._start_queued()

    def _remember(self, job: Job) -> None:
        """A search that found nothing may only have met a busy moment, so it is tried afresh."""
        found = all(job.result.plans[name].cost for name in job.result.cut_short)
        if found and job.time_limit >= self._cache.get(job.key, (None, 0))[1]:
            self._cache[job.key] = job.result, job.time_limit
        while len(self._cache) > _CACHE_RESULTS or (
            len(self._cache) > 1
            and sum(kept.problem.priced.size for kept, _ in self._cache.values()) > _CACHE_PAIRS
        ):
            self._cache.popitem(last=False)


def _failed(job: Job, error: Exception) -> Result:
    """Record the failure, and give the plans so far as final."""
    _log.error("A solve failed", exc_info=error)
    cause = "out of memory" if isinstance(error, MemoryError) else str(error).rstrip(".")
    job.failure = f"The solver failed ({cause[:200] or type(error).__name__})."
    return replace(job.result, pending=frozenset())
