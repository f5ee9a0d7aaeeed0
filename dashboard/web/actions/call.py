"""One command from a tab, and the ways to answer it."""

import io
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import flask

from dashboard.web.page.markup import Edit
from dashboard.web.service.screen import Screen, screen_for
from dashboard.web.service.state import Request, State, parse_state
from dashboard.web.service.workspace import Workspace
from geodata.cases.case import Case
from solver.errors import InputError


@dataclass(frozen=True)
class Call:
    workspace: Workspace
    request: Request
    args: dict[str, Any]

    @cached_property
    def screen(self) -> Screen:
        return screen_for(self.workspace, self.request, self.state)

    @cached_property
    def state(self) -> State:
        return parse_state(self.request.state)

    @cached_property
    def case(self) -> Case:
        return self.workspace.case_of(self.state)

    @cached_property
    def uploads(self) -> dict[str, bytes]:
        """By file name, which is only ever shown, never opened."""
        files = flask.request.files.getlist("files")
        if not files:
            raise InputError("No file arrived. Choose one and try again.")
        return {
            re.split(r"[/\\]", file.filename or "file")[-1][-120:]: file.read() for file in files
        }

    def has(self, name: str) -> bool:
        """Whether a field that may be left empty is filled in."""
        return bool(str(self.args.get(name, "")).strip())

    def number(self, name: str) -> float:
        try:
            value = float(self.args[name])
        except (KeyError, TypeError, ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            raise InputError(
                f"The {name.replace('_', ' ')} must be a number. Fill it in and try again."
            )
        return value

    def text(self, name: str) -> str:
        value = self.args.get(name)
        if not isinstance(value, str) or not value.strip():
            raise InputError(f"The {name} is missing. Fill it in and try again.")
        return value.strip()


def done(notice: str = "", edits: list[Edit] | None = None, **more: object) -> flask.Response:
    return flask.jsonify(notice=notice, edits=edits or [], **more)


def download(data: bytes, name: str) -> flask.Response:
    return flask.send_file(io.BytesIO(data), as_attachment=True, download_name=name)
