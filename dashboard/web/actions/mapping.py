"""Commands that give the case a map, and take up the depots that it shows."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import flask

from dashboard.web.actions import editing
from dashboard.web.actions.call import Call, done
from geodata.cases.editing import unused_id, with_row
from geodata.osm.coverage import depots_on_offer
from geodata.progress import Progress
from solver.errors import InputError

if TYPE_CHECKING:
    from geodata.osm.adding import MappedCase


@contextmanager
def on_disk(data: bytes) -> Iterator[Path]:
    """osmium reads an extract several times, and by its path."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "extract"
        path.write_bytes(data)
        yield path


def add_extract(call: Call) -> flask.Response:
    from geodata.osm.adding import add_map  # osmium is slow to load

    (name, data), *others = call.uploads.items()
    if others:
        raise InputError("Choose one extract, by itself or with a feed.")
    with call.workspace.tasks.running(call.request.tab) as task, on_disk(data) as path:
        mapped = add_map(call.case, editing.current_files(call), path, name, Progress(task.report))
    return _keep(call, mapped)


def get_map(call: Call) -> flask.Response:
    from geodata.osm import adding, overpass

    if not call.args.get("confirmed"):
        return done(confirm=overpass.what_is_sent(call.case), yes="Get the map")
    with call.workspace.tasks.running(call.request.tab) as task:
        mapped = adding.download_map(call.case, editing.current_files(call), Progress(task.report))
    return _keep(call, mapped)


def _keep(call: Call, mapped: "MappedCase") -> flask.Response:
    library, folder = call.workspace.library, call.workspace.opened_folder
    key = library.store(mapped.files, mapped.case, folder, after=call.state.case)
    return done(mapped.report[0], [(("case",), key)], more=mapped.report[1:])


def add_depot(call: Call) -> flask.Response:
    place = (call.number("lat"), call.number("lon"))
    depot = next((d for d in depots_on_offer(call.case) if (d.lat, d.lon) == place), None)
    if depot is None:
        raise InputError("The case already has a garage there.")
    taken = [*(garage.id for garage in call.case.network.garages), *call.state.scenario.garages]
    values = {"name": depot.name, "lat": str(depot.lat), "lon": str(depot.lon)}
    files = with_row(editing.current_files(call), "garages", unused_id("G", taken), values)
    return editing.changed(call, files, f"Added {depot.name}, with no limit on its size.")
