"""Run by test_limits.py: sends what is past each limit, under a cap on memory."""

import io
import json
import resource
import sys
import time
import zipfile
from pathlib import Path

from dashboard.web.guards import MAX_FIELD_BYTES, MAX_REQUEST_BYTES
from dashboard.web.service.workspace import Workspace
from geodata.cases.case import read_case
from geodata.formats.archives import zip_bytes
from tests.awkward import TINY
from tests.tabs import Tab

resource.setrlimit(resource.RLIMIT_DATA, (1_000_000_000,) * 2)
tab = Tab(Workspace(read_case(TINY), Path(sys.argv[1])))


def opening(files):
    return lambda: tab.problem("open", files=files)


def city(routes, garages, buses=1):
    return {
        "routes.csv": b"id,buses\n" + b"".join(b"r%d,%d\n" % (n, buses) for n in range(routes)),
        "garages.csv": b"id,name\n" + b"".join(b"g%d,x\n" % n for n in range(garages)),
    }


def scenario(**values):
    return lambda: tab.problem("download-scenario", state={"scenario": values})


def sites(count):
    return {f"n{n}": {"lat": 49, "lon": -123} for n in range(count)}


def declaring(path, size):
    return lambda: tab.client.post(path, environ_overrides={"CONTENT_LENGTH": str(size)}).text


def swelling():
    buffer = io.BytesIO()
    archive = zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("routes.csv", "w") as file:
        for _ in range(201):
            file.write(bytes(1_000_000))
    return buffer.getvalue()


TRIALS = {
    "upload": declaring("/command/open", MAX_REQUEST_BYTES + 1),
    "state": declaring("/_dash-update-component", MAX_FIELD_BYTES + 1),
    "files": opening({f"{n}.csv": b"x" for n in range(101)}),
    "unpacked": opening({"case.zip": swelling()}),
    "entries": opening({"case.zip": zip_bytes({str(n): b"" for n in range(5001)})}),
    "routes": opening(city(5001, 2)),
    "garages": opening(city(2, 501)),
    "pairs": opening(city(5000, 500)),
    "buses": opening(city(2, 2, buses=100_001)),
    "rows": opening({"garages.csv": b"id,name\n" + b"a,b\n" * 2_000_001}),
    "toml": opening({"scenario.toml": b"#" * 5_000_001}),
    "scenario garages": scenario(garages=sites(501)),
    "scenario sites": scenario(garages=sites(498)),
    "scenario routes": scenario(routes={str(n): {} for n in range(200_000)}),
    "scenario forbids": scenario(routes={"1": {"forbid": ["A"] * 501}}),
    "scenario faults": scenario(routes={f"x{n}": {"forbid": ["no"] * 99} for n in range(5000)}),
}
answers = {}
for name, trial in TRIALS.items():
    started = time.process_time()
    answers[name] = trial(), time.process_time() - started
print(json.dumps(answers))
