"""What every request passes first: who may send it, how large it may be, and failing plainly."""

import errno
import logging
from functools import partial

import flask
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from dashboard.web.opening import HEADERS, names_loopback
from geodata.formats.files import UnwritableError
from geodata.limits import MAX_FILE_BYTES, MEGABYTE
from solver.errors import InputError

#: A tab's state. assets/state.js and commands.js know these limits too, and refuse sooner.
MAX_STATE_BYTES = 8 * MEGABYTE
MAX_UPLOAD_FILES = 100
#: The state, and what is wrapped around it.
MAX_FIELD_BYTES = MAX_STATE_BYTES + MEGABYTE
MAX_REQUEST_BYTES = MAX_FILE_BYTES + MAX_FIELD_BYTES

_log = logging.getLogger(__name__)


def guard(server: flask.Flask, *, any_host: bool) -> None:
    """A team reaches its server by names that are not known here, so it needs `any_host`."""
    server.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_FIELD_BYTES,
        MAX_FORM_PARTS=MAX_UPLOAD_FILES + 2,
    )
    # Ahead of Dash's own, which would work for a request that is then refused.
    server.before_request_funcs.setdefault(None, []).insert(0, partial(_admit, any_host))
    server.after_request(_with_headers)
    server.register_error_handler(Exception, _answer_failure)


def problems_of(error: Exception) -> tuple[str, ...]:
    """What the page says about any error."""
    if isinstance(error, InputError) and not isinstance(error, UnwritableError):
        return error.problems
    return (_failure_words(error),)


def _failure_words(error: Exception) -> str:
    """For a failure that is not the input's fault. The details go to the log, not the page."""
    if isinstance(error, UnwritableError) or getattr(error, "errno", None) == errno.ENOSPC:
        return (
            f"This could not be kept ({getattr(error, 'strerror', '')}). What was saved before is "
            "safe. Free some space, or set BUSBARN_HOME to a folder that can be written."
        )
    _log.error("A request failed", exc_info=error)
    if isinstance(error, MemoryError):
        return "Busbarn ran out of memory. Close other programs, or use a smaller case."
    return (
        "Something went wrong inside Busbarn. Your scenario and saved work are unchanged. "
        "Try again; the details are in the terminal that runs Busbarn."
    )


def _admit(any_host: bool) -> flask.Response | None:
    request = flask.request
    host = request.headers.get("Host", "")
    # Another site can point its own name at 127.0.0.1, and would then count as this one.
    if not any_host and not names_loopback(host):
        return _refusal(403, "Busbarn answers only at the address that it printed. Open that one.")
    if request.method in ("GET", "HEAD"):
        return None
    if _is_cross_site(host):
        return _refusal(403, "Busbarn takes requests only from its own page. Open that and retry.")
    if request.endpoint != "command":
        request.max_content_length = MAX_FIELD_BYTES
    if (request.content_length or 0) > (request.max_content_length or 0):
        raise RequestEntityTooLarge
    return None


def _is_cross_site(host: str) -> bool:
    """A browser sends one of these two with every POST, and a page cannot forge them."""
    headers = flask.request.headers
    if site := headers.get("Sec-Fetch-Site"):  # right even where a proxy rewrites the Host
        return site != "same-origin"
    origin = headers.get("Origin")
    return origin is not None and origin.lower().partition("://")[2] != host.lower()


def _with_headers(response: flask.Response) -> flask.Response:
    response.headers.update(HEADERS)
    return response


def _answer_failure(error: Exception) -> flask.Response | HTTPException:
    if isinstance(error, RequestEntityTooLarge):
        return _refusal(
            413,
            f"This is more than the page takes: {MAX_UPLOAD_FILES} files of "
            f"{MAX_FILE_BYTES // MEGABYTE} MB in all, and a scenario of "
            f"{MAX_STATE_BYTES // MEGABYTE} MB. Send less, or use the command line.",
        )
    return error if isinstance(error, HTTPException) else _refusal(500, _failure_words(error))


def _refusal(status: int, words: str) -> flask.Response:
    response = flask.jsonify(problems=[words])
    response.status_code = status
    return response
