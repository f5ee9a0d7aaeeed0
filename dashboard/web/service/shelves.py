"""Which folder of saved scenarios belongs to which case.

A name will not do: a case can be renamed, and two cities can both be called "My city". Each folder
has a `case.json` with the families of stored versions that have used it, and marks of the routes
and garages. So scenarios follow a case through edits on the page and in its own files.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from dashboard.web.service.saved import Shelf, file_stem
from geodata.cases.case import Case
from geodata.formats.files import read_whole, write_whole
from solver.errors import InputError
from solver.problem.overrides import check_scenario

SHELF_FORMAT = 1
_RECORD = "case.json"
#: The share of routes and garages that two versions of one case have in common, at least.
_ALIKE, _ALIKE_IF_SAME_NAME = 0.5, 0.25


@dataclass(frozen=True)
class Shelves:
    """One person's folders, as seen from one case. `family` is empty unless it is a stored one."""

    root: Path
    case: Case
    family: str = ""

    def shelf(self, *, to_save: bool = False) -> Shelf:
        """Nothing is written for a case that has no scenarios, unless one is about `to_save`."""
        records = {path.parent: _read(path) for path in sorted(self.root.glob(f"*/{_RECORD}"))}
        folder = max(records, key=lambda folder: self._likeness(records[folder]), default=None)
        if folder is None or not self._likeness(records[folder]):
            folder = self._new_folder(records)
        record = records.get(folder, {})
        families = record.get("families", [])
        unknown = not record or (self.family and self.family not in families)
        if to_save or (unknown and folder.is_dir()):
            with suppress(InputError):  # a full disk must not hide what is saved
                self._claim(folder, record)
        return Shelf(folder)

    def _likeness(self, record: dict[str, Any]) -> float:
        if self.family in record.get("families", ()):
            return 2
        own, theirs = _marks(self.case), set(record.get("marks", ()))
        share = len(own & theirs) / max(1, min(len(own), len(theirs)))
        if record.get("name") == self.case.network.name:
            return share + 0.5 if share >= _ALIKE_IF_SAME_NAME else 0
        return share if share > _ALIKE else 0

    def _new_folder(self, records: dict[Path, dict[str, Any]]) -> Path:
        """The one of its name, unless another case has that."""
        stem = file_stem(self.case.network.name)
        folders = (self.root / f"{stem}{f'-{n}' if n else ''}" for n in count())
        folder = next(folder for folder in folders if not records.get(folder))
        # Folders without a record went by name alone, so some of these may be this case's.
        by_name = records.get(self.root / stem, {}).get("inherited", ())
        for scenario in Shelf(self.root / stem).read()[0] if by_name else ():
            with suppress(InputError):
                check_scenario(self.case.network, scenario)
                if scenario.name in by_name and not folder.joinpath(_RECORD).exists():
                    Shelf(folder).save(scenario)
        return folder

    def _claim(self, folder: Path, record: dict[str, Any]) -> None:
        inherited = record.get("inherited") if record else [s.name for s in Shelf(folder).read()[0]]
        fresh = {
            "format": SHELF_FORMAT,
            "name": self.case.network.name,
            "families": sorted({*record.get("families", ()), self.family} - {""}),
            "marks": sorted(_marks(self.case)),
            "inherited": inherited or [],
        }
        if fresh != record:
            write_whole(folder / _RECORD, json.dumps(fresh).encode())


def _read(path: Path) -> dict[str, Any]:
    """Empty if it is damaged, which leaves the folder to the case of its name."""
    with suppress(InputError, ValueError, RecursionError, KeyError, TypeError):
        record = json.loads(read_whole(path))
        lists = [record[key] for key in ("families", "marks", "inherited")]
        if all(
            isinstance(items, list) and all(isinstance(i, str) for i in items) for items in lists
        ):
            return dict(record)
    return {}


@lru_cache(maxsize=8)
def _marks(case: Case) -> frozenset[str]:
    """Ids alone would not do: every city has a route 1."""
    facts: list[object] = [
        (g.id, g.name, g.max_buses) if g.lat is None else (round(g.lat, 2), round(g.lon or 0, 2))
        for g in case.network.garages
    ]
    for route in case.network.routes:
        lines = case.route_lines.get(route.id)
        facts.append((route.id, lines[0][0].round(1).tolist() if lines else route.buses))
    return frozenset(hashlib.sha256(repr(fact).encode()).hexdigest()[:8] for fact in facts)
