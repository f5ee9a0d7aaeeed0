"""Gathers what is wrong with a case, so that one run can report all of it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from geodata.limits import MAX_PROBLEMS
from solver.errors import InputError


@dataclass
class Findings:
    """Problems stop a case from opening; warnings travel with it."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unlisted: int = 0

    @property
    def full(self) -> bool:
        """Whether further problems are only counted, and so need no careful wording."""
        return len(self.problems) >= MAX_PROBLEMS

    def problem(self, sentence: str) -> None:
        if self.full:
            self.unlisted += 1
        else:
            self.problems.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Record an `InputError` from the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            for sentence in error.problems:
                self.problem(sentence)

    def raise_problems(self) -> None:
        if self.problems:
            more = [f"... and {self.unlisted:,} more."] if self.unlisted else []
            raise InputError([*self.problems, *more])


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    return f"'{text}'" if len(text) <= 50 else f"'{text[:47]}...'"


def some(items: Sequence[object], shown: int = 6) -> str:
    """The first few of `items`, and how many more there are."""
    listed = ", ".join(str(item) for item in items[:shown])
    return listed if len(items) <= shown else f"{listed} and {len(items) - shown:,} more"
