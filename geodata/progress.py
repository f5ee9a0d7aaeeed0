"""Tells the caller how far some long work is. The caller cancels by raising from its callback."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """A stretch of the whole work, from `start` to `end` as shares of it."""

    callback: Callable[[str, float], None] | None = None
    words: str = ""
    start: float = 0
    end: float = 1

    def __call__(self, share: float) -> None:
        if self.callback is not None:
            self.callback(self.words, self._at(share))

    def part(self, start: float, end: float, words: str = "") -> "Progress":
        return Progress(self.callback, words or self.words, self._at(start), self._at(end))

    def _at(self, share: float) -> float:
        return self.start + (self.end - self.start) * min(share, 1)
