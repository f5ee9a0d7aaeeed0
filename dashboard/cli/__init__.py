"""The `busbarn` command. Each command imports what it needs, so that `--help` is instant."""

import os
import sys
from collections.abc import Sequence

from dashboard import console
from dashboard.cli import commands, network_commands, running
from dashboard.cli.arguments import parse_arguments
from solver.errors import InputError, SolverError


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. With no `argv`, this is the whole process."""
    status = _run(sys.argv[1:] if argv is None else argv)
    highs = sys.modules.get("solver.mip.highs")
    if argv is None and highs is not None and highs.still_running():
        # A stopped solver can take long to notice, and crashes if Python shuts down under it.
        # Every write has been flushed.
        os._exit(status)
    return status


def _run(argv: Sequence[str]) -> int:
    try:
        arguments = parse_arguments(argv)
        run = {
            "serve": commands.serve,
            "solve": commands.solve,
            "explore": commands.explore,
            "export": commands.export,
            "copy": commands.copy,
            "import-gtfs": network_commands.import_gtfs,
            "add-map": network_commands.add_map,
            "travel": network_commands.travel,
        }
        return run[arguments.command](arguments)
    except InputError as error:
        if len(error.problems) == 1:
            console.tell(f"Error: {error.problems[0]}")
        else:
            console.tell(f"Error: {len(error.problems)} problems to fix.")
            for problem in error.problems:
                console.tell(f"- {problem}")
        return running.BAD_INPUT
    except SolverError as error:
        console.tell(
            f"Error: the solver failed. {error} Look for a cost or a size that is far larger "
            "than the rest; if there is none, this is a fault in Busbarn."
        )
        return running.FAILED
    except MemoryError:
        console.tell("Error: out of memory. Close other programs, or use a smaller case.")
        return running.FAILED
    except KeyboardInterrupt:
        console.tell("Stopped.")
        return running.INTERRUPTED
