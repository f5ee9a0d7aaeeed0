"""Zips, read in memory and within limits. Nothing is ever unpacked to the disk."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Mapping

from geodata.formats.files import too_large
from geodata.limits import MAX_FILE_BYTES, MAX_ZIP_ENTRIES
from solver.errors import InputError

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    RuntimeError,
)


def refuse_crowded_zip(data: bytes, source: str) -> None:
    """Counts the marks of a zip's directory, since listing millions of files fills the memory."""
    if data.count(b"PK\x01\x02") > MAX_ZIP_ENTRIES:
        raise InputError(
            f"{source}: this holds more than {MAX_ZIP_ENTRIES:,} files. Zip only those needed."
        )


def refuse_unusual_compression(entry: zipfile.ZipInfo, source: str) -> None:
    """Only with these two methods does zipfile stop unpacking at the size asked for."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(
            f"{source}: this uses an unusual compression method. Unzip it and give the folder, "
            "or zip it again with the standard method (deflate)."
        )


class Archive:
    """A zip's files by their paths with `/`, without the clutter that macOS adds."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        self._allowance = MAX_FILE_BYTES
        refuse_crowded_zip(data, source)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise self._damaged() from None
        paths = {entry.filename.replace("\\", "/"): entry for entry in self._zip.infolist()}
        self._entries = {
            path: entry
            for path, entry in paths.items()
            if "__MACOSX" not in path and path.rpartition("/")[2][:1] not in ("", ".")
        }

    @property
    def paths(self) -> list[str]:
        return list(self._entries)

    def read(self, path: str, limit: int = MAX_FILE_BYTES) -> bytes:
        entry = self._entries[path]
        if entry.flag_bits & 1:
            raise InputError(f"{self.source}: this has a password. Save it without one.")
        refuse_unusual_compression(entry, self.source)
        if entry.file_size > limit:
            raise too_large(f"{self.source} (unpacked)", limit)
        self._allowance -= entry.file_size
        if self._allowance < 0:
            raise too_large(f"{self.source} (unpacked)", MAX_FILE_BYTES)
        try:
            with self._zip.open(entry) as file:
                return file.read(entry.file_size + 1)
        except _DAMAGE:
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return InputError(
            f"{self.source}: this file is damaged, or is not what its name says. "
            "Save or download it again."
        )


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()
