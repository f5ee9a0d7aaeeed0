"""What differs on Windows, and with many browsers."""

import io
import mimetypes
import socket
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

from waitress.server import create_server

from dashboard.cli import main
from dashboard.web.server import listen, server_options
from geodata.cases.case import VANCOUVER
from geodata.formats.files import read_whole, write_whole
from tests.tabs import Tab


def test_scripts_are_scripts_whatever_the_registry_says(tab):
    mimetypes.add_type("text/plain", ".js")
    with Tab(tab.workspace).client.get("/assets/state.js") as script:
        assert script.mimetype == "text/javascript"


def test_the_server_answers_with_hundreds_of_connections_open():
    def hello(environ, start):
        start("200 OK", [("Content-Length", "0")])
        return []

    listener, channels = listen("127.0.0.1", 0), {}
    server = create_server(hello, channels, sockets=[listener], **server_options())
    threading.Thread(target=server.run, daemon=True).start()
    with ExitStack() as stack:
        stack.callback(server.task_dispatcher.shutdown)
        stack.callback(
            server.trigger.pull_trigger, lambda: [c.close() for c in [*channels.values()]]
        )
        for _ in range(300):
            connection = stack.enter_context(socket.create_connection(listener.getsockname(), 10))
            connection.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert connection.recv(100).startswith(b"HTTP/1.1 200")


def test_a_file_in_use_is_replaced_and_read_once_it_is_free(tmp_path, monkeypatch):
    def refusing_twice(name):
        real, refusals = getattr(Path, name), [PermissionError(13, "in use")] * 2

        def attempt(path, *more):
            if refusals and more != ("xb",):
                raise refusals.pop()
            return real(path, *more)

        monkeypatch.setattr(Path, name, attempt)

    refusing_twice("replace")
    refusing_twice("open")
    write_whole(tmp_path / "file", b"new")
    assert read_whole(tmp_path / "file") == b"new"


def test_travel_keeps_letters_that_the_outputs_encoding_lacks(tmp_path, monkeypatch):
    pairs = tmp_path / "pairs.csv"
    pairs.write_text("note,from_lat,from_lon,to_lat,to_lon\nŁódź,49.25,-123.1,49.2,-123\n", "utf-8")
    out = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(out, "cp1252"))
    assert main(["travel", str(VANCOUVER), "--pairs", str(pairs)]) == 0
    assert ",Łódź," in out.getvalue().decode("utf-8-sig")
