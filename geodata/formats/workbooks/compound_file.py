"""The streams of an OLE compound file, which is the container of an .xls workbook."""

import struct
from collections.abc import Sequence

SIGNATURE = b"\xd0\xcf\x11\xe0"
_LAST_SECTOR = 0xFFFFFFFA
_ENTRY_BYTES = 128
_SMALL_SECTOR_BYTES = 64
_SMALL_STREAM_BYTES = 4096


class CompoundFile:
    """Damage raises `ValueError`, `IndexError` or `struct.error`."""

    def __init__(self, data: bytes) -> None:
        (shift,) = struct.unpack_from("<H", data, 30)
        if shift not in (9, 12):
            raise ValueError("unknown sector size")
        self._size = size = 1 << shift
        self._body = data[size:]
        directory, _, _, self._small_table, _, more = struct.unpack_from("<6I", data, 48)
        table_sectors = list(_numbers(data[76:512]))
        while more < _LAST_SECTOR and len(table_sectors) * size <= len(data) + 109 * size:
            *listed, more = _numbers(self._sector(more))
            table_sectors += listed
        used = [sector for sector in table_sectors if sector < _LAST_SECTOR]
        if len(used) * size > len(data):
            raise ValueError("more sectors than the file holds")
        self._table = _numbers(b"".join(map(self._sector, used)))
        listing = self._large(directory)
        entries = [listing[n : n + _ENTRY_BYTES] for n in range(0, len(listing), _ENTRY_BYTES)]
        self._root = entries[0]
        #: Of streams with one name, the first is the outer document's.
        self._entries = {
            entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower(): entry
            for entry in reversed(entries)
        }

    def stream(self, name: str) -> bytes | None:
        if name.lower() not in self._entries:
            return None
        first, length = struct.unpack_from("<2I", self._entries[name.lower()], 116)
        if length >= _SMALL_STREAM_BYTES:
            return self._large(first)[:length]
        holder = self._large(struct.unpack_from("<I", self._root, 116)[0])
        table = _numbers(self._large(self._small_table))
        return _chain(holder, _SMALL_SECTOR_BYTES, table, first)[:length]

    def _sector(self, number: int) -> bytes:
        return self._body[number * self._size : (number + 1) * self._size]

    def _large(self, first: int) -> bytes:
        return _chain(self._body, self._size, self._table, first)


def _chain(body: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(pieces) * size > len(body):
            raise ValueError("the chain of sectors is a loop")
        pieces.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)
