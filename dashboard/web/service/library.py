"""The cases that were opened or edited on the page, kept on disk.

A stored case never changes: an edit makes a new version with a new key. So undo works, a link
always shows what its sender saw, and no tab sees another's edits. Versions share the files that
they have in common.

    cases/files/<digest>     one file's bytes
    cases/<key>.json         a version: {"format", "family", "files": {name: digest}}; one that
                             came from feeds also has "source": those, and the import's record
    opened/<family>.json     a person's current version of a case: {"format", "key", "name"}
"""

import hashlib
import json
import re
import secrets
import threading
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from geodata.cases.case import Case, case_from_files
from geodata.cases.editing import CaseFiles
from geodata.contents.settings import refuse_newer_format
from geodata.formats.files import read_whole, write_whole
from geodata.gtfs.record import ImportRecord
from geodata.limits import MEGABYTE
from solver.errors import InputError

STORED_FORMAT = 1
MAX_STORED_BYTES = 2_000 * MEGABYTE
MAX_VERSIONS = 20_000
_CASES_IN_MEMORY = 6
_RECORD, _FEED = "import.json", "feed:"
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


def _damaged() -> InputError:
    return InputError("This stored case is damaged. Open it again from its own files.")


def _read_record(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(read_whole(path))
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict):
        raise _damaged()
    refuse_newer_format(record, STORED_FORMAT, "This stored case")
    return record


def _read_version(path: Path) -> dict[str, Any]:
    """Its family and digests become file names, so each is checked."""
    version = _read_record(path)
    names = [version.get("family")]
    for files in (version.get("files"), version.setdefault("source", {})):
        names += files.values() if isinstance(files, dict) else [None]
    if not all(isinstance(name, str) and is_key(name) for name in names):
        raise _damaged()
    return version


def _record(**values: object) -> bytes:
    return json.dumps({"format": STORED_FORMAT, **values}, sort_keys=True).encode()


def _write_all(files: dict[Path, bytes]) -> None:
    """After a failure, such as a full disk, none of the new files is left to take up room."""
    new = [path for path in files if not path.exists()]
    try:
        for path, data in files.items():
            write_whole(path, data)
    except InputError:
        for path in new:
            with suppress(OSError):
                path.unlink()
        raise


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
        return self._read(self._version(key)["files"])

    def record(self, key: str) -> ImportRecord | None:
        """None unless the case was imported on the page."""
        digest = self._version(key)["source"].get(_RECORD)
        with suppress(InputError):  # without it, the set-up asks for the feed again
            if digest:
                return ImportRecord.parse(_read_record(self._file(digest)), "This stored case")
        return None

    def feeds(self, key: str) -> dict[str, bytes]:
        source = self._version(key)["source"]
        return self._read({n.removeprefix(_FEED): d for n, d in source.items() if n != _RECORD})

    def _read(self, digests: dict[str, str]) -> dict[str, bytes]:
        if not all(map(self._is_intact, digests.values())):
            raise _damaged()
        return {name: read_whole(self._file(digest)) for name, digest in digests.items()}

    def family(self, key: str) -> str:
        """What all versions of one case have in common."""
        return str(self._version(key)["family"])

    def step(self, opened: Path, before: str, after: str) -> None:
        """Follow an undo or a redo, so that the menu opens the version that was left showing."""
        if is_key(before) and is_key(after) and self.family(before) == self.family(after):
            path = opened / f"{self.family(after)}.json"
            if path.is_file():  # or it is someone else's
                write_whole(path, _record(key=after, name=self.case(after).network.name))

    def _file(self, digest: str) -> Path:
        return self._folder / "files" / digest

    def _is_intact(self, digest: str) -> bool:
        try:
            return _digest(read_whole(self._file(digest))) == digest
        except InputError:
            return False

    def _version(self, key: str) -> dict[str, Any]:
        path = self._folder / f"{key}.json"
        if not is_key(key) or not path.is_file():
            raise InputError(
                "This link is for a case that was opened in another Busbarn, or has been "
                "removed. Ask for the case and the scenario as files."
            )
        return _read_version(path)

    def store(
        self,
        files: CaseFiles,
        case: Case,
        opened: Path,
        *,
        after: str = "",
        imported: tuple[dict[str, bytes], ImportRecord] | None = None,
    ) -> str:
        """Keep `case`, read from `files`, as a new case or as the version that follows `after`.

        `imported` is the feeds and the record of a fresh import; without it, those of `after` stay.
        """
        family = self.family(after) if is_key(after) else ""
        if not (opened / f"{family}.json").is_file():  # new, or someone else's
            family = secrets.token_hex(16)
        digests = {name: _digest(data) for name, data in files.items()}
        contents = {digests[name]: data for name, data in files.items()}
        source = self._version(after)["source"] if is_key(after) else {}
        if imported:
            own = {_FEED + name: data for name, data in imported[0].items()}
            own[_RECORD] = imported[1].model_dump_json().encode()
            source = {name: _digest(data) for name, data in own.items()}
            contents |= {source[name]: data for name, data in own.items()}
        version = _record(family=family, files=digests, **({"source": source} if source else {}))
        key = _digest(version)
        with self._lock:
            # A damaged file is written afresh, so opening a case again mends it.
            fresh = {
                self._file(digest): data
                for digest, data in contents.items()
                if not self._is_intact(digest)
            }
            self._refuse_if_full(sum(map(len, fresh.values())))
            fresh[self._folder / f"{key}.json"] = version
            fresh[opened / f"{family}.json"] = _record(key=key, name=case.network.name)
            _write_all(fresh)
        self._hold(key, case)
        return key

    def _refuse_if_full(self, more: int) -> None:
        held = sum(path.stat().st_size for path in self._folder.glob("files/*"))
        versions = sum(1 for _ in self._folder.glob("*.json"))
        if held + more > MAX_STORED_BYTES or versions >= MAX_VERSIONS:
            raise InputError(
                f"The opened cases fill their 2 GB or {MAX_VERSIONS:,} versions. "
                "Remove one from the case menu."
            )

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
        family = self.family(key)
        if not (opened / f"{family}.json").is_file():
            raise InputError("Only the person who opened this case can remove it.")
        with self._lock:
            needed: set[str] = set()
            for path in list(self._folder.glob("*.json")):
                # By its text, so that a damaged or newer version also keeps what it names.
                named = _DIGEST.findall(path.read_text(encoding="latin-1"))
                if family in named:
                    path.unlink()
                    self._cases.pop(path.stem, None)
                else:
                    needed.update(named)
            (opened / f"{family}.json").unlink(missing_ok=True)
            for path in self._folder.glob("files/*"):
                if path.name not in needed:
                    path.unlink()
