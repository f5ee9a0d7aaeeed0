"""A command replies with only what it changes, so it cannot undo an edit made meanwhile."""

import pytest

from dashboard.web.service.state import parse_state


@pytest.mark.parametrize(
    ("command", "args"),
    [
        ("tie", {"route": "1", "other": "2"}),
        ("add-site", {"lat": 49.2, "lon": -123}),
        ("change-type", {"routes": "1", "type": "electric", "price": 5}),
    ],
)
def test_a_reply_leaves_the_rest_of_the_scenario_alone(tab, command, args):
    state = {
        "case": "Vancouver",
        "scenario": {"growth_percent": 5, "garages": {"E4": {"state": "closed"}}},
    }
    routes = [route.id for route in tab.workspace.case_of(parse_state(state)).network.routes]
    args = {
        key: routes[int(value)] if value in ("1", "2") else value for key, value in args.items()
    }
    paths = [path for path, _ in tab.post(command, args, state).json["edits"]]
    assert paths
    assert all(len(path) >= 4 and path[3] != "state" for path in paths)
