"""Saved scenarios: one TOML file each, the same that the command line reads."""

import hashlib
import os
import re
import sys
import threading
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from geodata.cases.scenario_files import read_scenario, scenario_toml
from geodata.formats.files import write_whole
from geodata.limits import MAX_TOML_BYTES, MEGABYTE
from solver.errors import InputError
from solver.problem.scenario import Scenario

MAX_SAVED = 200
#: Everyone's scenarios together, removed ones included.
MAX_SAVED_BYTES = 200 * MEGABYTE
#: What even the smallest file takes on a disk.
_BLOCK = 4096
_WRITING = threading.Lock()


def home_folder() -> Path:
    """Where this user's work is kept: BUSBARN_HOME, or the system's place for such files."""
    if chosen := os.environ.get("BUSBARN_HOME"):
        return Path(chosen)
    places = {
        "win32": os.environ.get("APPDATA") or Path.home(),
        "darwin": Path.home() / "Library" / "Application Support",
    }
    usual = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(places.get(sys.platform, usual)) / "busbarn"


def slug(name: str) -> str:
    """Safe in a file name on every system."""
    return re.sub(r"[^a-z0-9]+", "-", name.lower())[:40].strip("-") or "untitled"


def file_stem(name: str) -> str:
    """Readable, safe, and different for different names."""
    return f"{slug(name)}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"


def refuse_if_full(home: Path) -> None:
    """Browsers and case names cost nothing to make, so only a total bounds the disk."""
    with _WRITING:
        paths = [*home.glob("scenarios/**/*.toml"), *home.glob("browsers/*/scenarios/**/*.toml")]
        used = sum(max(_BLOCK, path.lstat().st_size) for path in paths)
    if used >= MAX_SAVED_BYTES:
        raise InputError(
            f"Saved scenarios fill their {MAX_SAVED_BYTES // MEGABYTE} MB. Download this one, or "
            "delete the folders called 'removed' in Busbarn's home folder (BUSBARN_HOME)."
        )


@dataclass(frozen=True)
class Shelf:
    """One case's saved scenarios. What is replaced or removed is kept in `removed/`."""

    folder: Path

    def read(self) -> tuple[list[Scenario], list[str]]:
        """The scenarios by name, and what is wrong with each file that could not be read."""
        scenarios, faults = [], []
        for path in self.folder.glob("*.toml"):
            try:
                scenarios.append(read_scenario(path))
            except InputError as error:
                faults.append(error.problems[0])
        return sorted(scenarios, key=lambda scenario: scenario.name.casefold()), faults

    def save(self, scenario: Scenario) -> None:
        data = scenario_toml(scenario).encode()
        if len(data) > MAX_TOML_BYTES:
            raise InputError(
                f"This scenario is over the {MAX_TOML_BYTES // MEGABYTE} MB that a scenario's "
                "file may hold. Remove some of its rules."
            )
        try:
            with _WRITING:
                self.folder.mkdir(parents=True, exist_ok=True)
                if (path := self._path(scenario.name)).exists():
                    self._keep_copy(path)
                elif len(list(self.folder.glob("*.toml"))) >= MAX_SAVED:
                    raise InputError(
                        f"A case can have {MAX_SAVED} saved scenarios. Remove one first."
                    )
                write_whole(path, data)
        except OSError as error:
            raise _cannot("saved", error) from None

    def remove(self, name: str) -> None:
        try:
            with _WRITING:
                if (path := self._path(name)).exists():
                    self._keep_copy(path)
                    path.unlink()
        except OSError as error:
            raise _cannot("removed", error) from None

    def _path(self, name: str) -> Path:
        """The file that holds the name; a file put here by hand may be called anything."""
        for path in self.folder.glob("*.toml"):
            try:
                if read_scenario(path).name == name:
                    return path
            except InputError:
                continue
        # The usual name may be taken by a file that is damaged, or from a newer Busbarn.
        paths = (self.folder / f"{file_stem(name)}{f'-{n}' if n else ''}.toml" for n in count())
        return next(path for path in paths if not path.exists())

    def _keep_copy(self, path: Path) -> None:
        removed = self.folder / "removed"
        removed.mkdir(exist_ok=True)
        write_whole(removed / f"{time.time_ns()}-{path.name}", path.read_bytes())
        for old in sorted(removed.glob("*.toml"))[:-MAX_SAVED]:
            old.unlink(missing_ok=True)


def _cannot(done: str, error: OSError) -> InputError:
    return InputError(
        f"The scenario could not be {done} ({error.strerror}). Free some space, or set "
        "BUSBARN_HOME to a folder that can be written."
    )
