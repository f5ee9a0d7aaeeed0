"""Asks an Overpass server for the map around a network. Nothing here runs unless the user asks."""

import gzip
import os
import re
import tempfile
import threading
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.client import HTTPException
from pathlib import Path
from typing import IO, Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from geodata.cases.case import Case
from geodata.limits import MAX_EXTRACT_BYTES, MEGABYTE
from geodata.osm.coverage import WHERE_TO_GET, map_box
from geodata.osm.tags import overpass_filters
from geodata.progress import Progress
from solver.errors import InputError

_DEFAULT_SERVER = "https://overpass-api.de/api/interpreter"
_USER_AGENT = "Busbarn (bus garage planning; one request for each map that its user asks for)"
_QUERY_SECONDS = 180
#: After a 429 or a 504 there is one more try, this much later unless the server says when.
_PAUSE_SECONDS, _LONGEST_PAUSE = 30, 120
#: Held until the server has answered, even after a cancel: Overpass wants one request at a time.
_ONE_AT_A_TIME = threading.Lock()


def server() -> str:
    address = os.environ.get("BUSBARN_OVERPASS", "").strip() or _DEFAULT_SERVER
    try:
        parts = urlsplit(address)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise InputError(
            f"BUSBARN_OVERPASS: this is not a web address. Write it like {_DEFAULT_SERVER}"
        )
    return address


def what_is_sent(case: Case) -> str:
    west, south, east, north = map_box(case)
    return (
        f"Busbarn will ask {urlsplit(server()).hostname} for OpenStreetMap’s roads, water and "
        f"places from latitude {south:g} to {north:g} and longitude {west:g} to {east:g}. It sends "
        "that box, and nothing else of your case."
    )


def query(case: Case) -> str:
    west, south, east, north = map_box(case)
    nodes, ways, relations = (
        "".join(f"{kind}{one};" for one in filters)
        for kind, filters in zip(("node", "way", "relation"), overpass_filters(), strict=True)
    )
    # Of a relation, only the ways in the box: a great lake's whole shore is not wanted.
    return (
        f"[out:xml][timeout:{_QUERY_SECONDS}][bbox:{south},{west},{north},{east}];"
        f"({relations})->.areas;({ways}way(r.areas)({south},{west},{north},{east});)->.ways;"
        f"(.ways;.ways >;{nodes}.areas;);out body;"
    )


@contextmanager
def downloaded(case: Case, progress: Progress) -> Iterator[Path]:
    """The map as a file, which lasts as long as the context."""
    headers = {"User-Agent": _USER_AGENT, "Accept-Encoding": "gzip"}
    request = Request(server(), urlencode({"data": query(case)}).encode(), headers)
    host = urlsplit(request.full_url).hostname
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "map.osm"
        try:
            try:
                _fetch(request, path, progress)
            except HTTPError as error:
                _pause_after(error, progress.part(0, 0, f"{host} is busy, so waiting to ask again"))
                _fetch(request, path, progress)
            _check_whole(path)
        except (OSError, HTTPException, EOFError, zlib.error, _UnusableError) as error:
            raise InputError(
                f"The map could not be had from {host}: {_cause(error)} Nothing was changed. Try "
                f"later, or add an extract from a file. {WHERE_TO_GET}"
            ) from None
        yield path


class _UnusableError(Exception):
    pass


class _NoRedirects(HTTPRedirectHandler):
    """The user was told whom the request goes to."""

    def redirect_request(self, *_: Any) -> None:
        return None


@dataclass
class _Transfer:
    received: int = 0
    dropped: bool = False
    outcome: Future[None] = field(default_factory=Future)


def _fetch(request: Request, path: Path, progress: Progress) -> None:
    """In a thread, so that a cancel is heard while the server is still thinking."""
    if not _ONE_AT_A_TIME.acquire(timeout=1):
        raise _UnusableError("an earlier request is still waiting for its answer.")
    transfer = _Transfer()
    threading.Thread(target=_receive, args=(request, path, transfer), daemon=True).start()
    try:
        while not wait([transfer.outcome], 0.1).done:
            size = transfer.received / MEGABYTE
            words = f"Getting the map: {size:,.0f} MB" if size else "Waiting for the map server"
            progress.part(0, 1, words)(size / (size + 50))
        transfer.outcome.result()
    finally:
        transfer.dropped = True


def _receive(request: Request, path: Path, transfer: _Transfer) -> None:
    failure = None
    try:
        with build_opener(_NoRedirects).open(request, timeout=_QUERY_SECONDS + 30) as reply:
            packed = reply.headers.get("Content-Encoding") == "gzip"
            body: IO[bytes] | gzip.GzipFile = gzip.GzipFile(fileobj=reply) if packed else reply
            with path.open("wb") as file:
                while not transfer.dropped and (chunk := body.read(65_536)):
                    transfer.received += file.write(chunk)
                    if transfer.received > MAX_EXTRACT_BYTES:
                        raise _UnusableError("the area is too large to download.")
    except Exception as error:  # it is raised again in the thread that waits
        failure = error
    _ONE_AT_A_TIME.release()
    if failure:
        transfer.outcome.set_exception(failure)
    else:
        transfer.outcome.set_result(None)


def _pause_after(error: HTTPError, progress: Progress) -> None:
    error.close()
    asked = error.headers.get("Retry-After", "").strip()
    seconds = int(asked) if re.fullmatch("[0-9]{1,9}", asked) else _PAUSE_SECONDS
    if error.code not in (429, 504) or seconds > _LONGEST_PAUSE:
        raise error
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        progress(0)
        time.sleep(0.1)


def _check_whole(path: Path) -> None:
    """A query that fails on the way still ends in a 200, with a remark or with no end."""
    with path.open("rb") as file:
        start = file.read(4000)
        file.seek(max(0, path.stat().st_size - 4000))
        end = file.read()
    if remark := re.search(rb'(?:<remark>|"remark"\s*:\s*")([^<]{0,200})', start + end):
        said = " ".join(remark[1].decode(errors="replace").split()).rstrip('"} .')
        raise _UnusableError(f"it gave up, saying “{said}”.")
    if b"<osm" not in start:
        raise _UnusableError("its answer was not a map.")
    if not end.rstrip().endswith(b"</osm>"):
        raise _UnusableError("its answer was cut off.")


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        error.close()
        known = {429: "it has had too many requests from here", 504: "it is too busy"}
        return f"{known.get(error.code, 'it refused the request')} ({error.code})."
    if isinstance(error, _UnusableError):
        return str(error)
    if isinstance(error, URLError | TimeoutError):
        return "it cannot be reached, or did not answer."
    return "its answer was cut off."
