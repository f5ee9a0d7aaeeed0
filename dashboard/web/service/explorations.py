"""Explorations in the background, on threads of their own, so that no click waits for one."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from dashboard.web.service.solves import Key, key_of
from dashboard.web.service.warm_starts import WarmStarts
from geodata.cases.case import Case
from solver.budget import give_way
from solver.explore.answer import explore
from solver.explore.question import Exploration, Question

_AT_ONCE = 2
_KEPT = 60
#: A tab that is waiting asks every few seconds; one this quiet has been closed.
_ABANDONED_SECONDS = 90
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Job:
    case: Case
    latest: Exploration
    asked: float = 0
    started: bool = False
    stop: threading.Event = field(default_factory=threading.Event)


class Explorations:
    def __init__(self, warm_starts: WarmStarts) -> None:
        self._warm_starts = warm_starts
        self._lock = threading.RLock()
        #: By tab, question and scenario, the least recently asked first.
        self._jobs: OrderedDict[tuple[str, str, Key], _Job] = OrderedDict()
        self._running: list[_Job] = []

    def watch(self, tab: str, case: Case, questions: Sequence[Question]) -> list[Exploration]:
        """The answers so far. The tab's other explorations end, unless they have finished."""
        keys = [
            (tab, q.model_dump_json(exclude={"scenario"}), key_of(case, q.scenario))
            for q in questions
        ]
        with self._lock:
            for key, question in zip(keys, questions, strict=True):
                if key not in self._jobs:
                    self._jobs[key] = self._job_for(key, case, question)
                self._jobs[key].asked = time.monotonic()
                self._jobs.move_to_end(key)
            for key, job in list(self._jobs.items()):
                unwanted = key[0] == tab and key not in keys
                if unwanted and (job.stop.is_set() or not job.latest.done):
                    self._jobs.pop(key).stop.set()
            # Finished ones go first, since one that is awaited would only be asked for again.
            spare = [key for key in self._jobs if key not in keys]
            spare.sort(key=lambda key: not self._jobs[key].latest.done)
            for key in spare[: max(0, len(self._jobs) - _KEPT)]:
                self._jobs.pop(key).stop.set()
            self._start_waiting()
            return [self._jobs[key].latest for key in keys]

    def _job_for(self, key: tuple[str, str, Key], case: Case, question: Question) -> _Job:
        """A finished answer serves any tab, such as the same page after a reload."""
        for other, job in self._jobs.items():
            if other[1:] == key[1:] and job.latest.done and not job.latest.stopped:
                return _Job(case, job.latest, started=True)
        return _Job(case, Exploration(question))

    def stop(self, tab: str | None = None, kind: str | None = None) -> None:
        """End explorations, keeping their points."""
        with self._lock:
            for (owner, _, _), job in self._jobs.items():
                if (
                    tab in (None, owner)
                    and kind in (None, job.latest.question.kind)
                    and not job.latest.done
                ):
                    job.stop.set()
                    if not job.started:
                        job.started, job.latest = True, replace(job.latest, done=True, stopped=True)

    def forget_stopped(self, tab: str) -> None:
        with self._lock:
            for key in [
                key for key, job in self._jobs.items() if key[0] == tab and job.latest.stopped
            ]:
                del self._jobs[key]

    def _start_waiting(self) -> None:
        for job in self._jobs.values():
            wanted = time.monotonic() - job.asked < _ABANDONED_SECONDS
            if wanted and not job.started and len(self._running) < _AT_ONCE:
                job.started = True
                try:
                    threading.Thread(target=self._work, args=(job,), daemon=True).start()
                    self._running.append(job)
                except RuntimeError:  # the system has no thread to give; the page can ask again
                    job.latest = replace(job.latest, done=True, stopped=True)

    def _work(self, job: _Job) -> None:
        def update(exploration: Exploration) -> None:
            for point in exploration.points:
                self._warm_starts.note(network, (id(job), point.value), point.plan)
            job.latest = exploration
            if time.monotonic() - job.asked > _ABANDONED_SECONDS:
                job.stop.set()

        network = job.case.network
        give_way(10)
        try:
            job.latest = explore(
                network,
                job.latest.question,
                stop=job.stop,
                on_update=update,
                warm_starts=lambda: self._warm_starts.of(network),
            )
        except Exception:  # whatever failed, the page keeps the points and can ask again
            _log.exception("An exploration failed")
            job.latest = replace(job.latest, done=True, stopped=True, failed=True)
        with self._lock:
            self._running.remove(job)
            self._start_waiting()
