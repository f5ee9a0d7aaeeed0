"""Reading files within a size limit, and writing them whole or not at all."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from geodata.limits import MAX_FILE_BYTES, MEGABYTE
from solver.errors import InputError

T = TypeVar("T")
#: Seconds between tries at a file that is in use.
_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6)


class UnwritableError(InputError):
    """The disk refused a write. `strerror` says why, for callers with other advice to give."""

    strerror: str | None = None


def read_whole(path: str | Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The bytes of a file of at most `limit`, or an `InputError` that says why not."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        chunks: list[bytes] = []
        with _patiently(lambda: Path(path).open("rb")) as file:
            # In pieces, since a pipe has no size to ask for.
            while chunk := file.read(MEGABYTE):
                chunks.append(chunk)
                if len(chunks) * MEGABYTE > limit:
                    raise too_large(str(path), limit)
        return b"".join(chunks)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path and its permissions."
        ) from None


def too_large(source: str, limit: int) -> InputError:
    return InputError(
        f"{source}: this holds more than the {limit // MEGABYTE} MB that Busbarn reads. "
        "Check that it is the right file, or remove what the case does not need."
    )


def write_whole(path: str | Path, data: bytes) -> None:
    """Write or replace a file. After any failure the old file, or none, is still there."""
    target = Path(os.path.realpath(path))
    draft = _draft_in(target.parent)
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: this is a folder or a device. Name a file to write.")
        target.parent.mkdir(parents=True, exist_ok=True)
        _write_to_disk(draft, data)
        if target.exists():
            shutil.copymode(target, draft)
        _patiently(partial(draft.replace, target))
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_folder(path: str | Path, files: Mapping[str, bytes], stale: Collection[str] = ()) -> None:
    """Write `files` into a folder and remove those named in `stale`; leave any others alone.

    Nothing in the folder changes until every file is safely on the disk.
    """
    target = Path(os.path.realpath(path))
    draft = None
    try:
        if target.exists() and not target.is_dir():
            raise InputError(f"{path}: this is a file. Name a folder to write.")
        draft = _draft_in(target if target.exists() else target.parent)
        draft.mkdir(parents=True)
        for name, data in files.items():
            _write_to_disk(draft / name, data)
        if not target.exists():
            draft.rename(target)
            return
        for name in stale:
            if name not in files:
                (target / name).unlink(missing_ok=True)
        for name in files:
            _patiently(partial((draft / name).replace, target / name))
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        if draft is not None:
            shutil.rmtree(draft, ignore_errors=True)


def refuse_to_overwrite(path: str | Path) -> None:
    """Raise `InputError` if writing to `path` would replace something. An empty folder is free."""
    target = Path(path)
    try:
        taken = any(target.iterdir()) if target.is_dir() else target.exists()
    except OSError as error:
        raise _unwritable(path, error) from None
    if taken:
        raise InputError(
            f"{path}: this already exists. Choose another name, or add --force to replace it."
        )


def _patiently(attempt: Callable[[], T]) -> T:
    """Windows refuses to replace a file while it is read, and to open one while it is replaced."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return attempt()
        time.sleep(pause)
    return attempt()


def _draft_in(folder: Path) -> Path:
    """A name on the target's own file system, where renaming is atomic."""
    return folder / f".busbarn-{secrets.token_hex(6)}.part"


def _write_to_disk(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _unwritable(path: str | Path, error: OSError) -> InputError:
    refusal = UnwritableError(
        f"{path}: cannot be written ({error.strerror}). Choose a place that you may write to "
        "and that has room, and close the file if another program has it open."
    )
    refusal.strerror = error.strerror
    return refusal
