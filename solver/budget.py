"""How long a piece of work may go on."""

import threading
import time
from dataclasses import dataclass
from typing import Self

from solver import tuning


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
