"""The dashboard for a team: `waitress-serve busbarn.wsgi:application` (docs/serving.md).

BUSBARN_CASE names the case; without it, the bundled one opens. Solves are held in memory, so
run one process, with threads.
"""

import os

from dashboard import console
from dashboard.web.app import create_app
from dashboard.web.server import open_workspace
from solver.errors import InputError

try:
    _workspace = open_workspace(os.environ.get("BUSBARN_CASE") or None, team=True)
except InputError as error:
    raise SystemExit(
        "\n".join(console.printable(f"Error: BUSBARN_CASE: {line}") for line in error.problems)
    ) from None
console.tell("Warning: Busbarn has no login. Anyone who can reach this server can use it.")

application = create_app(_workspace).server
