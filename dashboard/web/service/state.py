"""What a browser tab sends with every request. Nothing in it is trusted until it is parsed."""

import json
from typing import Annotated, Any

from pydantic import Field

from dashboard.reporting.view import View
from geodata.contents.settings import refuse_newer_format
from solver.errors import InputError
from solver.problem.scenario import Scenario
from solver.problem.validation import Settings

LINK_FORMAT = 1

Pixels = Annotated[float, Field(ge=0, le=20_000)]
#: Up to the last whole number that a browser holds exactly.
Count = Annotated[int, Field(ge=0, le=2**53)]


class State(Settings):
    """What a link holds."""

    format: Annotated[int, Field(ge=1)] = LINK_FORMAT
    #: The name of the case that the link was made on, or its key in the library.
    case: Annotated[str, Field(max_length=200)] = ""
    scenario: Scenario = Scenario()
    view: View = View()


def refuse_broken_text(data: object, source: str) -> None:
    """JSON can spell half a character, which no file or reply can then hold."""
    try:
        json.dumps(data, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        raise InputError(
            f"{source} holds damaged text. Retype the last change, or copy the whole link again."
        ) from None


def parse_state(data: object) -> State:
    refuse_broken_text(data, "This link or change")
    if isinstance(data, dict):
        refuse_newer_format(data, LINK_FORMAT, "This link")
    return State.parse(data, "This link or change")


class Request(Settings):
    tab: Annotated[str, Field(min_length=1, max_length=64)]
    #: Rises with every request of the tab.
    number: Count
    #: Rises with every change of scenario, and is echoed, so that stale figures can be told.
    revision: Count = 0
    #: Parsed apart, so that a bad link gets a message on a working page.
    state: Any = None
    map_size: Annotated[list[Pixels], Field(min_length=2, max_length=2)] = Field(
        default=[1000, 520]
    )
    #: Whether this only asks for news of a solve.
    poll: bool = False
    #: A digest of each part that the tab already shows.
    has: dict[str, str] = Field(default={})
