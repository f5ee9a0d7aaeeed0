"""A GTFS feed's tables, streamed from a zip or a folder. Nothing is unpacked to the disk."""

import codecs
import csv
import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from geodata.findings import quoted, some
from geodata.formats.archives import refuse_crowded_zip, refuse_unusual_compression
from geodata.formats.files import too_large
from geodata.gtfs.limits import MAX_HELD_ROWS, MAX_TABLE_BYTES, MAX_ZIP_BYTES
from geodata.limits import MEGABYTE
from geodata.progress import Progress
from solver.errors import InputError

FeedSource = Path | tuple[str, bytes]

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError)
_PIECE = 4 * MEGABYTE


@dataclass(frozen=True)
class _File:
    size: int
    open: Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Feed:
    """Tables by name without `.txt`. Every cell is text, and a row's index is its row number."""

    name: str
    files: dict[str, _File]

    def place(self, table: str, row: object = None, column: str = "") -> str:
        place = f"{self.name}: {table}.txt" + ("" if row is None else f", row {row}")
        return f"{place}, column {column}" if column else place

    def table(self, name: str, required: str, optional: str, progress: Progress) -> pd.DataFrame:
        """A whole table with these space-separated columns; an absent table has no rows."""
        pieces, rows = [], 0
        for piece in self.pieces(name, required, optional, progress):
            rows += len(piece)
            if rows > MAX_HELD_ROWS:
                raise InputError(
                    f"{self.place(name)}: this has more than the {MAX_HELD_ROWS:,} rows that "
                    "Busbarn reads. Cut the feed down to one agency or region."
                )
            stripped = {column: converted(piece[column], str, object) for column in piece}
            pieces.append(pd.DataFrame(stripped, index=piece.index, dtype=object))
        columns = f"{required} {optional}".split()
        return pd.concat(pieces) if pieces else pd.DataFrame(columns=columns, dtype=object)

    def pieces(
        self, name: str, required: str, optional: str, progress: Progress
    ) -> Iterator[pd.DataFrame]:
        """A table a few megabytes at a time. Its cells may still end in spaces."""
        file = self.files.get(name)
        if file is None:
            return
        if file.size > MAX_TABLE_BYTES:
            raise too_large(self.place(name), MAX_TABLE_BYTES)
        row, done = 2, 0
        texts = self._texts(name, file)
        header = next(texts)
        if not header:
            return
        delimiter = max(",;\t", key=header.count)
        wanted = f"{required} {optional}".split()
        headings = self._headings(name, header, delimiter, required.split())
        positions = {headings.index(column): column for column in wanted if column in headings}
        numbered = f"{delimiter.join(map(str, range(len(headings))))}\n".encode()
        for text in texts:
            progress(done / file.size)
            done += len(text)
            try:
                piece = pd.read_csv(
                    io.BytesIO(numbered + text.encode()),
                    sep=delimiter,
                    usecols=list(positions),
                    index_col=False,
                    dtype=object,
                    na_filter=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                )
            except pd.errors.ParserError:
                raise InputError(
                    f'{self.place(name)}, row {row} or later: a quotation mark (") is not '
                    "closed. Close it, or download the feed again."
                ) from None
            piece.columns = pd.Index([positions[position] for position in sorted(positions)])
            piece.index = pd.RangeIndex(row, row + len(piece))
            row += len(piece)
            # Feeds that were joined by hand repeat their header.
            cells = piece.to_numpy()
            filled = (cells != "").any(axis=1) & ~(
                cells[:, :2] == piece.columns.to_numpy()[:2]
            ).all(axis=1)
            yield piece[filled].reindex(columns=wanted, fill_value="")

    def parsed(
        self, table: str, cells: "pd.Series[Any]", parse: Callable[[str], float], fix: str
    ) -> NDArray[np.float64]:
        """A column as numbers. A cell for which `parse` raises `ValueError` is refused."""

        def checked(text: str) -> float:
            try:
                return parse(text)
            except (ValueError, OverflowError):
                row = cells.index[converted(cells, text.__eq__, bool)][0]
                place = self.place(table, row, str(cells.name))
                what = f"{quoted(text)} cannot be read" if text else "this is empty"
                raise InputError(f"{place}: {what}. {fix}") from None

        return converted(cells, checked, float)

    def _headings(self, name: str, header: str, delimiter: str, required: list[str]) -> list[str]:
        cells = next(csv.reader([header[:100_000]], delimiter=delimiter, skipinitialspace=True))
        headings = [cell.strip().lower() for cell in cells]
        if missing := [column for column in required if column not in headings]:
            raise InputError(
                f"{self.place(name, 1)}: the column '{column}' is missing. Add it."
                for column in missing
            )
        return headings

    def _texts(self, name: str, file: _File) -> Iterator[str]:
        """The header line, then runs of whole rows."""
        try:
            with file.open() as raw:
                encoding = _encoding(raw.read(MEGABYTE))
            with io.TextIOWrapper(file.open(), encoding, errors="replace") as text:
                lines = iter(partial(self._line, name, text), "")
                headers = (line.replace("\ufeff", "").strip() for line in islice(lines, 100))
                yield next(filter(None, headers), "")
                while piece := text.read(_PIECE):
                    parts = [piece, next(lines, "")]
                    quotes = sum(part.count('"') for part in parts)
                    # A quoted cell may hold line breaks, and must not be cut in two.
                    while quotes % 2 and len(parts) < 100:
                        parts.append(next(lines, ""))
                        quotes += parts[-1].count('"')
                    # numpy and pandas each end a text at a NUL in their own way.
                    yield "".join(parts).rstrip("\x1a\0").replace("\0", "\ufffd")
        except _DAMAGE:
            raise InputError(
                f"{self.place(name)}: this is damaged, has a password or cannot be opened. "
                "Download the feed again, or unzip it and give the folder."
            ) from None

    def _line(self, name: str, text: IO[str]) -> str:
        line = text.readline(MEGABYTE)
        if len(line) == MEGABYTE:
            raise InputError(f"{self.place(name)}: this is not a table. Download the feed again.")
        return line


def converted(
    cells: "pd.Series[Any]", convert: Callable[[str], Any], dtype: DTypeLike
) -> NDArray[Any]:
    """`convert` of each stripped cell. Feeds repeat themselves, so each text is converted once."""
    codes, texts = pd.factorize(cells.to_numpy())
    values: NDArray[Any] = np.array([convert(text.strip()) for text in texts], dtype=dtype)
    return values[codes]


def is_feed(data: bytes) -> bool:
    """Whether these bytes are a zip with stop_times.txt somewhere inside."""
    try:
        refuse_crowded_zip(data, "The zip")
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return bool(_feed_folders([name.replace("\\", "/") for name in archive.namelist()]))
    except (*_DAMAGE, ValueError):
        return False


@contextmanager
def open_feed(source: FeedSource) -> Iterator[Feed]:
    """A path to a zip or a folder, or a zip's name and bytes."""
    name = source[0] if isinstance(source, tuple) else str(source)
    with ExitStack() as stack:
        try:
            if isinstance(source, tuple):
                refuse_crowded_zip(source[1], name)
                files = _zipped(io.BytesIO(source[1]), len(source[1]), name, stack)
            elif source.is_dir():
                files = {
                    path.relative_to(source).as_posix(): _File(
                        path.stat().st_size, partial(_open_binary, path)
                    )
                    for path in [*source.glob("*"), *source.glob("*/*")]
                    if path.is_file()
                }
            else:
                files = _zipped(source, source.stat().st_size, name, stack)
        except FileNotFoundError:
            raise InputError(f"{name}: there is no such folder or file. Check the path.") from None
        except OSError as error:
            raise InputError(
                f"{name}: cannot be read ({error.strerror}). Check the path and its permissions."
            ) from None
        yield Feed(name, _tables(files, name))


def _open_binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def _zipped(file: Path | IO[bytes], size: int, name: str, stack: ExitStack) -> dict[str, _File]:
    if size > MAX_ZIP_BYTES:
        raise too_large(name, MAX_ZIP_BYTES)
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
    except (zipfile.BadZipFile, ValueError, EOFError, OverflowError, RuntimeError):
        raise InputError(
            f"{name}: this is not a zip, or it is damaged. Give a GTFS feed's zip or folder."
        ) from None
    for entry in archive.infolist():
        refuse_unusual_compression(entry, name)
    return {
        entry.filename.replace("\\", "/"): _File(entry.file_size, partial(archive.open, entry))
        for entry in archive.infolist()
    }


def _feed_folders(paths: Sequence[str]) -> list[str]:
    return sorted(
        posixpath.dirname(path)
        for path in paths
        if posixpath.basename(path).lower() == "stop_times.txt" and "__MACOSX" not in path
    )


def _tables(files: dict[str, _File], name: str) -> dict[str, _File]:
    folders = _feed_folders(list(files))
    if len(folders) > 1:
        raise InputError(
            f"{name}: this holds several feeds ({some([f'{folder}/' for folder in folders])}). "
            "Which do you mean? Unzip it, and give each feed that you want by itself."
        )
    if not folders:
        inner = [path for path in files if path.lower().endswith(".zip")]
        fix = f"Give the feeds inside it ({some(inner)})." if inner else "Check that it is one."
        raise InputError(f"{name}: stop_times.txt is missing, so this is not a GTFS feed. {fix}")
    tables = {
        posixpath.basename(path).lower().removesuffix(".txt"): file
        for path, file in files.items()
        if posixpath.dirname(path) == folders[0] and path.lower().endswith(".txt")
    }
    missing = [table for table in ("routes", "trips", "stops") if table not in tables]
    if "calendar" not in tables and "calendar_dates" not in tables:
        missing.append("calendar")
    if missing:
        raise InputError(
            f"{name}: {table}.txt is missing. Add it, or download the feed again."
            for table in missing
        )
    return tables


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
