"""Running the dashboard under waitress."""

import errno
import gc
import logging
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from wsgiref.types import WSGIApplication

from waitress.server import create_server

from dashboard import console
from dashboard.web.opening import ahead_of, is_loopback
from solver.errors import InputError

if TYPE_CHECKING:
    from dashboard.web.service.workspace import Workspace

DEFAULT_PORT = 8050
#: A request may wait two seconds for news of a solve, so there are many more than cores.
_THREADS = 24
#: A browser keeps up to six open, for each of the 200 tabs that may wait for a solve.
_CONNECTIONS = 1200
#: Windows cannot wait on more than 512 sockets.
_CONNECTIONS_ON_WINDOWS = 500


def server_options() -> dict[str, Any]:
    """For waitress, which by itself stops accepting at 100 connections."""
    if sys.platform == "win32":
        most = _CONNECTIONS_ON_WINDOWS
    else:
        import resource

        files, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= files < 2 * _CONNECTIONS:
            with suppress(OSError, ValueError):
                wanted = 2 * _CONNECTIONS if ceiling < 0 else min(2 * _CONNECTIONS, ceiling)
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))
                files = wanted
        most = _CONNECTIONS if files < 0 else min(_CONNECTIONS, files // 2)
    return {
        "threads": _THREADS,
        "connection_limit": most,
        "asyncore_use_poll": True,
        "channel_timeout": 30,
    }


def listen(host: str, port: int | None) -> socket.socket:
    """A socket on the port asked for, or on the first free one from the default."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in [*range(DEFAULT_PORT, DEFAULT_PORT + 50), 0] if port is None else [port]:
        try:
            return socket.create_server((host, candidate), family=family)
        except (OSError, UnicodeError) as error:
            code = getattr(error, "errno", None)
            if code not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(
                    f"--host {host}: Busbarn cannot listen there. Give one of this computer's "
                    "addresses, or leave --host out."
                ) from None
    raise InputError(
        f"--port {port}: that port is in use or not allowed. Choose another, or leave --port "
        "out to take a free one."
    )


def open_workspace(
    case_path: str | Path | None, *, team: bool, time_limit: float | None = None
) -> "Workspace":
    from dashboard.web.service.saved import home_folder
    from dashboard.web.service.solves import TIME_LIMIT, Solves
    from dashboard.web.service.workspace import Workspace
    from geodata.cases.case import read_case

    case = read_case(case_path) if case_path else None
    for warning in case.warnings if case else ():
        console.tell(f"Warning: {warning}")
    return Workspace(case, home_folder(), team, Solves(time_limit or TIME_LIMIT, guessing=True))


def serve(
    case_path: Path | None, host: str, port: int | None, open_browser: bool, time_limit: float
) -> None:
    """Serve until Ctrl-C. The app loads while the browser starts on the page."""
    team, app, workspaces = not is_loopback(host), Future[WSGIApplication](), []
    opened = partial(open_workspace, case_path, team=team, time_limit=time_limit)
    if case_path:  # a bad case is told before anything starts
        workspaces.append(opened())

    def load() -> None:
        gc.disable()  # importing makes many objects and no garbage
        try:
            from dashboard.web.app import create_app

            workspaces[:] = workspaces or [opened()]
            app.set_result(create_app(workspaces[0]).server)
        except Exception as error:  # each request then raises it
            app.set_exception(error)
            raise
        finally:
            gc.freeze()
            gc.enable()
        workspaces[0].warm_up()

    def close() -> None:
        for workspace in workspaces:
            workspace.close()

    listener = listen(host, port)
    # A request gives up the interpreter often, and would wait 5 ms for a solve each time.
    sys.setswitchinterval(0.001)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(ahead_of(app), sockets=[listener], **server_options())
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listener.getsockname()[1]}/"
    if team:
        console.tell(f"Warning: Busbarn has no login. Anyone who can reach {host} can use it.")
    with _closed_on_interrupt(close):
        print(f"Busbarn is at {address} (Ctrl-C stops it)", flush=True)
        threading.Thread(target=load, daemon=True).start()
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()


@contextmanager
def _closed_on_interrupt(close: Callable[[], None]) -> Iterator[None]:
    """Waitress waits for its requests before it returns, so what they wait for must end first."""

    def interrupt(*_: object) -> None:
        close()
        raise KeyboardInterrupt

    hears_signals = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if hears_signals else ()
    before = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        close()
