"""Starting and stopping the server."""

import json
import os
import runpy
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest

from benchmarks.load import Tab
from dashboard.web import server
from solver.errors import InputError
from tests.awkward import TINY


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("BUSBARN_HOME", str(tmp_path))


def test_a_busy_port_is_passed_over_unless_it_was_asked_for(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(server, "DEFAULT_PORT", port)
        with server.listen("127.0.0.1", None) as free:
            assert port < free.getsockname()[1] < port + 50
        with pytest.raises(InputError, match=f"--port {port}: that port is in use"):
            server.listen("127.0.0.1", port)


@pytest.mark.parametrize(("host", "warned"), [("0.0.0.0", True), ("localhost", False)])
def test_only_a_host_that_others_can_reach_warns_of_no_login(monkeypatch, capsys, host, warned):
    stub = SimpleNamespace(getsockname=lambda: (host, 1), run=lambda: None)
    monkeypatch.setattr(server, "listen", lambda *_: stub)
    monkeypatch.setattr(server, "create_server", lambda *_, **__: stub)
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    server.serve(TINY, host, None, open_browser=False, time_limit=60)
    assert ("no login" in capsys.readouterr().err) == warned


def test_the_wsgi_entry_point_serves_its_case_to_a_team(monkeypatch, tiny):
    monkeypatch.setenv("BUSBARN_CASE", str(TINY))
    client = runpy.run_module("busbarn.wsgi")["application"].test_client()
    assert "Set-Cookie" in client.get("/", headers={"Host": "planning.test"}).headers
    form = {"request": json.dumps({"tab": "t", "number": 1, "state": {}})}
    assert "tiny" in client.post("/command/download-case", data=form).headers["Content-Disposition"]


def test_the_wsgi_entry_point_names_a_bad_case(monkeypatch, tmp_path):
    monkeypatch.setenv("BUSBARN_CASE", str(tmp_path / "none"))
    with pytest.raises(SystemExit, match=r"BUSBARN_CASE: .*none: there is no such folder"):
        runpy.run_module("busbarn.wsgi")


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send one process a Ctrl-C")
def test_ctrl_c_in_mid_solve_exits_promptly_and_quietly():
    command = [sys.executable, "-m", "busbarn", "serve", "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=TINY.parent.parent, **pipes) as process:
        try:
            tab = Tab(process.stdout.readline().split()[3], "t")
            assert not all(tab.ask({garage: "closed"}) for garage in ("E1", "E2", "E3", "E4"))
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=4)
        finally:
            process.kill()
    assert (process.returncode, errors) == (0, "")
