"""Long commands, such as an import: how far each has come, and cancelling it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from solver.errors import InputError

_AT_ONCE = 2


class CancelledError(Exception):
    pass


@dataclass
class Task:
    words: str = ""
    cancelled: bool = False

    def report(self, words: str, share: float) -> None:
        """Called by the work itself, which this stops once the task is cancelled."""
        if self.cancelled:
            raise CancelledError
        self.words = f"{words} ({share:.0%})"


class Tasks:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_tab: dict[str, Task] = {}

    def of(self, tab: str) -> Task:
        return self._by_tab.get(tab, Task())

    def cancel_all(self) -> None:
        with self._lock:
            for task in self._by_tab.values():
                task.cancelled = True

    @contextmanager
    def running(self, tab: str) -> Iterator[Task]:
        with self._lock:
            if tab in self._by_tab or len(self._by_tab) >= _AT_ONCE:
                raise InputError("Busbarn is busy reading other files. Try again in a moment.")
            task = self._by_tab[tab] = Task()
        try:
            yield task
        finally:
            with self._lock:
                del self._by_tab[tab]
