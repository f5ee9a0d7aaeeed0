"""The unsplit plans found lately, which later searches start from.

On a large case each search ends on a different, nearly best plan. Starting from the others' keeps
the cards, the explorations and a point put on the map in step, and shows a good plan at once.
"""

import threading
from collections import OrderedDict
from collections.abc import Hashable

from solver.plan import Homes, Plan
from solver.problem.network import Network
from solver.tuning import SMALL_CASE_PAIRS

_KEPT = 40


class WarmStarts:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._plans: OrderedDict[tuple[Network, Hashable], Homes] = OrderedDict()

    def note(self, network: Network, source: Hashable, plan: Plan | None) -> None:
        """In place of the last plan from the same `source`."""
        # Small cases are proved from scratch, so that ties always fall the same way.
        if plan and plan.cost and len(network.routes) * len(network.garages) > SMALL_CASE_PAIRS:
            with self._lock:
                self._plans[network, source] = plan.homes
                self._plans.move_to_end((network, source))
                if len(self._plans) > _KEPT:
                    self._plans.popitem(last=False)

    def of(self, network: Network) -> list[Homes]:
        """The latest first."""
        with self._lock:
            return [homes for (of, _), homes in reversed(self._plans.items()) if of is network]
