"""How long a piece of work may go on."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Self

from solver import tuning

_LONGEST_PAUSE_SECONDS = 0.5
_urgent, _nothing_urgent = threading.Lock(), threading.Event()
_nothing_urgent.set()


@contextmanager
def right_of_way() -> Iterator[None]:
    """Searches pause meanwhile. Python runs one thread at a time, whatever their priorities."""
    is_first = _urgent.acquire(blocking=False)
    try:
        if is_first:
            _nothing_urgent.clear()
        yield
    finally:
        if is_first:
            _nothing_urgent.set()
            _urgent.release()


def let_pass() -> None:
    if not _nothing_urgent.is_set():
        _nothing_urgent.wait(_LONGEST_PAUSE_SECONDS)


@dataclass(frozen=True)
class Budget:
    """Runs out at a deadline, or as soon as any of its `stops` is set."""

    deadline: float
    stops: tuple[threading.Event, ...]

    @classmethod
    def of(cls, seconds: float, *stops: threading.Event) -> Self:
        return cls(time.monotonic() + seconds, stops)

    @property
    def seconds_left(self) -> float:
        stopped = any(stop.is_set() for stop in self.stops)
        return 0 if stopped else max(0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        let_pass()
        return self.seconds_left == 0

    def wait(self, seconds: float) -> bool:
        """Sleep so long, or until the budget is spent, and say whether it is."""
        pause = self.at_most(seconds)
        while not pause.spent:
            time.sleep(min(0.02, pause.seconds_left))
        return self.spent

    def at_most(self, seconds: float) -> "Budget":
        return Budget(min(self.deadline, time.monotonic() + seconds), self.stops)

    def share(self, share: float) -> "Budget":
        """A share of the time left, counting at most a minute of it."""
        return self.at_most(share * min(self.seconds_left, tuning.SHARE_OF_SECONDS))

    def or_until(self, stop: threading.Event) -> "Budget":
        return Budget(self.deadline, (*self.stops, stop))


def give_way(niceness: int, thread: threading.Thread | None = None) -> None:
    """Let other work go before a thread, by default this one, and those that it starts."""
    native_id = (thread or threading.current_thread()).native_id
    if sys.platform == "linux" and native_id:  # elsewhere, priority belongs to the whole process
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, native_id, niceness)
