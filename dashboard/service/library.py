"""The cases that were opened or edited on the page, kept on disk.

A stored case never changes: an edit makes a new version with a new key. So undo works, a link
always shows what its sender saw, and no tab sees another's edits. Versions share the files that
they have in common.

    cases/files/<digest>     one file's bytes
    cases/<key>.json         a version: {"format", "family", "files": {name: digest}}
    opened/<family>.json     a person's newest version of a case: {"format", "key", "name"}
"""

import hashlib
import json
import re
import secrets
import threading
from collections import OrderedDict
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from geodata.case import Case, case_from_files
from geodata.editing import CaseFiles
from geodata.files import read_whole, write_whole
from geodata.limits import MEGABYTE
from geodata.settings import refuse_newer_format
from solver.errors import InputError

STORED_FORMAT = 1
MAX_STORED_BYTES = 2_000 * MEGABYTE
_CASES_IN_MEMORY = 6
_DIGEST = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Opened:
    key: str
    name: str
    changed: datetime


def is_key(text: str) -> bool:
    return bool(_DIGEST.fullmatch(text))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _read_record(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(read_whole(path))
    except ValueError:
        record = None
    if not isinstance(record, dict):
        raise InputError("This stored case is damaged. Open it again from its own files.")
    refuse_newer_format(record, STORED_FORMAT, "This stored case")
    return record


def _record(**values: object) -> bytes:
    return json.dumps({"format": STORED_FORMAT, **values}, sort_keys=True).encode()


class Library:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.RLock()
        self._cases: OrderedDict[str, Case] = OrderedDict()

    def case(self, key: str) -> Case:
        case = self._cases.get(key) or case_from_files(self.files(key), "Case", draft=True)
        return self._hold(key, case)

    def _hold(self, key: str, case: Case) -> Case:
        with self._lock:
            self._cases[key] = self._cases.pop(key, case)
            if len(self._cases) > _CASES_IN_MEMORY:
                self._cases.popitem(last=False)
            return self._cases[key]

    def files(self, key: str) -> CaseFiles:
        digests = self._version(key)["files"]
        return {
            name: read_whole(self._folder / "files" / digest) for name, digest in digests.items()
        }

    def _version(self, key: str) -> dict[str, Any]:
        path = self._folder / f"{key}.json"
        if not is_key(key) or not path.is_file():
            raise InputError(
                "This link is for a case that was opened in another Busbarn, or has been "
                "removed. Ask for the case and the scenario as files."
            )
        return _read_record(path)

    def store(self, files: CaseFiles, case: Case, opened: Path, *, after: str = "") -> str:
        """Keep `case`, read from `files`, as a new case or as the version that follows `after`."""
        family = self._version(after)["family"] if is_key(after) else ""
        if not (opened / f"{family}.json").is_file():  # new, or someone else's
            family = secrets.token_hex(16)
        digests = {name: _digest(data) for name, data in files.items()}
        version = _record(family=family, files=digests)
        key = _digest(version)
        with self._lock:
            held = {path.name: path.stat().st_size for path in self._folder.glob("files/*")}
            fresh = {
                digests[name]: data for name, data in files.items() if digests[name] not in held
            }
            if sum(held.values()) + sum(map(len, fresh.values())) > MAX_STORED_BYTES:
                raise InputError("The opened cases fill their 2 GB. Remove one from the case menu.")
            for digest, data in fresh.items():
                write_whole(self._folder / "files" / digest, data)
            write_whole(self._folder / f"{key}.json", version)
            write_whole(opened / f"{family}.json", _record(key=key, name=case.network.name))
        self._hold(key, case)
        return key

    def listed(self, opened: Path) -> list[Opened]:
        """A person's cases, the latest first."""
        found = []
        for path in opened.glob("*.json"):
            try:
                record, changed = _read_record(path), datetime.fromtimestamp(path.stat().st_mtime)
                found.append(Opened(str(record["key"]), str(record["name"]), changed))
            except (InputError, KeyError, OSError):
                continue
        return sorted(found, key=lambda entry: entry.changed, reverse=True)

    def remove(self, key: str, opened: Path) -> None:
        """Delete every version of one of a person's cases."""
        family = self._version(key)["family"]
        if not (opened / f"{family}.json").is_file():
            raise InputError("Only the person who opened this case can remove it.")
        with self._lock:
            versions = {path: _read_record(path) for path in self._folder.glob("*.json")}
            (opened / f"{family}.json").unlink()
            needed: set[str] = set()
            for path, version in versions.items():
                if version["family"] == family:
                    path.unlink()
                    self._cases.pop(path.stem, None)
                else:
                    needed.update(version["files"].values())
            for path in self._folder.glob("files/*"):
                if path.name not in needed:
                    path.unlink()
