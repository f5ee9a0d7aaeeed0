"""What one server holds for all its tabs: the case, the solves and the saved work."""

import re
import secrets
from dataclasses import dataclass, field
from pathlib import Path

import flask

from dashboard.saved import Shelf, file_stem
from dashboard.solves import Solves
from dashboard.state import State
from geodata.case import Case
from solver.errors import InputError

_COOKIE = "busbarn"


@dataclass(frozen=True)
class Workspace:
    case: Case
    home: Path
    #: Whether several people use this server. Each browser then has saved work of its own.
    team: bool = False
    solves: Solves = field(default_factory=Solves)

    def case_of(self, state: State) -> Case:
        if state.case not in ("", self.case.network.name):
            raise InputError(
                f"This link is for the case '{state.case}', and Busbarn was started with "
                f"'{self.case.network.name}'. Start it with that case to open the link."
            )
        return self.case

    def shelf(self, case: Case) -> Shelf:
        return Shelf(self._folder() / "scenarios" / file_stem(case.network.name))

    def _folder(self) -> Path:
        return self.home / "browsers" / _browser() if self.team else self.home

    def mark_browser(self, response: flask.Response) -> flask.Response:
        """A cookie, unlike browser storage, is still there when the port changes."""
        if self.team and flask.request.endpoint != "static":
            response.set_cookie(_COOKIE, _browser(), 400 * 86_400, httponly=True, samesite="Lax")
        return response


def _browser() -> str:
    given = flask.request.cookies.get(_COOKIE, "")
    if re.fullmatch(r"[0-9a-f]{32}", given):
        return given
    return str(flask.g.setdefault("browser", secrets.token_hex(16)))
