"""What one server holds for all its tabs: the case, the solves and the saved work."""

import re
import secrets
import threading
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import flask

from dashboard.maps.atlas import atlas_of
from dashboard.reporting.colours import garage_colours
from dashboard.web.service.explorations import Explorations
from dashboard.web.service.library import Library, is_key
from dashboard.web.service.saved import Shelf
from dashboard.web.service.shelves import Shelves
from dashboard.web.service.solves import Solves
from dashboard.web.service.state import State
from dashboard.web.service.tasks import Tasks
from geodata.cases.case import VANCOUVER, Case, read_case
from solver.errors import InputError
from solver.problem.scenario import Scenario

BUNDLED = "Vancouver"
_READING = threading.Lock()
_COOKIE = "busbarn"


@dataclass(frozen=True)
class Workspace:
    #: The case that the page opens on; None is the bundled one.
    given: Case | None
    home: Path
    #: Whether several people use this server. Each browser then has saved work of its own.
    team: bool = False
    solves: Solves = field(default_factory=Solves)
    explorations: Explorations = field(init=False)
    tasks: Tasks = field(default_factory=Tasks)
    library: Library = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "explorations", Explorations(self.solves.warm_starts))
        object.__setattr__(self, "library", Library(self.home / "cases"))

    @property
    def case(self) -> Case:
        return self.given or _bundled()

    def close(self) -> None:
        self.solves.close()
        self.explorations.stop()
        self.tasks.cancel_all()

    def warm_up(self) -> None:
        """Work for the seconds in which the browser is loading its scripts."""
        atlas_of(self.case)
        garage_colours(self.case.network)
        self.solves.foresee("", self.case, [Scenario()])

    def case_of(self, state: State) -> Case:
        if state.case in ("", self.case.network.name):
            return self.case
        if is_key(state.case):
            return self.library.case(state.case)
        if state.case == BUNDLED:
            return _bundled()
        raise InputError(
            f"This link is for the case '{state.case}', and Busbarn was started with "
            f"'{self.case.network.name}'. Start it with that case to open the link."
        )

    @property
    def opened_folder(self) -> Path:
        return self._folder() / "opened"

    def shelf(self, state: State, *, to_save: bool = False) -> Shelf:
        family = self.library.family(state.case) if is_key(state.case) else ""
        shelves = Shelves(self._folder() / "scenarios", self.case_of(state), family)
        return shelves.shelf(to_save=to_save)

    def _folder(self) -> Path:
        return self.home / "browsers" / _browser() if self.team else self.home

    def mark_browser(self, response: flask.Response) -> flask.Response:
        """A cookie, unlike browser storage, is still there when the port changes."""
        # Never on a file that a proxy may keep, and hand to someone else with the cookie.
        if self.team and not (response.cache_control.max_age or "ETag" in response.headers):
            response.set_cookie(_COOKIE, _browser(), 400 * 86_400, httponly=True, samesite="Lax")
        return response


_read_once = cache(read_case)


def _bundled() -> Case:
    with _READING:
        return _read_once(VANCOUVER)


def _browser() -> str:
    given = flask.request.cookies.get(_COOKIE, "")
    if re.fullmatch(r"[0-9a-f]{32}", given):
        return given
    return str(flask.g.setdefault("browser", secrets.token_hex(16)))
