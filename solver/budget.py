"""How long a piece of work may go on."""

import threading
import time
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Budget:
    """Runs out at a deadline, or as soon as `stop` is set."""

    deadline: float
    stop: threading.Event

    @classmethod
    def of(cls, seconds: float, stop: threading.Event | None = None) -> Self:
        return cls(time.monotonic() + seconds, stop or threading.Event())

    @property
    def seconds_left(self) -> float:
        return 0 if self.stop.is_set() else max(0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.seconds_left == 0

    def at_most(self, seconds: float) -> "Budget":
        return Budget(min(self.deadline, time.monotonic() + seconds), self.stop)
