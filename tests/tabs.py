"""A tab's requests, sent through Flask's test client."""

import io
import json
import time

from benchmarks.load import callback_body
from dashboard.web.app import create_app


class Tab:
    def __init__(self, workspace):
        self.workspace = workspace
        self.client = create_app(workspace).server.test_client()
        self.number = 0

    def request(self, state, **more):
        self.number += 1
        return {"tab": "t", "number": self.number, "state": state or {}, **more}

    def draw(self, state=None, **more):
        """The parts of the page by id."""
        body = json.dumps(callback_body(self.request(state, **more)))
        answer = self.client.post(
            "/_dash-update-component", data=body, content_type="application/json"
        )
        assert answer.status_code == 200, answer.text
        return answer.json["response"]

    def settled(self, state=None):
        """The page's text once nothing on it will change."""
        end = time.monotonic() + 30
        while (parts := self.draw(state, poll=True))["reply"]["data"]["busy"]:
            assert time.monotonic() < end
        return json.dumps(parts, ensure_ascii=False)

    def post(self, command, args=None, state=None, files=None, **more):
        form = {
            "request": json.dumps(self.request(state)),
            "args": json.dumps(args or {}),
            "files": [(io.BytesIO(data), name) for name, data in (files or {}).items()],
        }
        return self.client.post(f"/command/{command}", data=form, **more)

    def problem(self, *args, **more):
        return " ".join(self.post(*args, **more).json["problems"])
