"""The start of the page, sent while the app is still loading. This module must import quickly.

A browser needs a second to compile Plotly, and Python as long to import Dash and the solver.
"""

import ipaddress
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from importlib.util import find_spec
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

HEADERS = {
    "Content-Security-Policy": "frame-ancestors 'none'",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_PLOTLY = "_dash-component-suites/plotly/package_data/plotly.min.js"
PAGE_START = f"""<!DOCTYPE html>
<html lang="en">
<head><script src="{_PLOTLY}"></script>
"""


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def names_loopback(host_header: str) -> bool:
    return is_loopback(re.sub(r":\d+$", "", host_header).strip("[]"))


def ahead_of(loading: Future[WSGIApplication]) -> WSGIApplication:
    """Every other request waits for the app."""

    def page(environ: WSGIEnvironment) -> Iterator[bytes]:
        yield PAGE_START.encode()
        whole = loading.result()(environ, lambda *_: len)
        yield b"".join(whole).removeprefix(PAGE_START.encode())

    def application(environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        early = not loading.done() and names_loopback(environ.get("HTTP_HOST", ""))
        asked = (environ["REQUEST_METHOD"], environ["PATH_INFO"]) if early else None
        if asked == ("GET", "/"):
            respond("200 OK", [("Content-Type", "text/html; charset=utf-8"), *HEADERS.items()])
            return page(environ)
        if asked == ("GET", f"/{_PLOTLY}") and (plotly := find_spec("plotly")) and plotly.origin:
            script = Path(plotly.origin).with_name("package_data") / "plotly.min.js"
            respond(
                "200 OK", [("Content-Type", "text/javascript; charset=utf-8"), *HEADERS.items()]
            )
            return [script.read_bytes()]
        return loading.result()(environ, respond)

    return application
