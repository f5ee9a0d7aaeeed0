"""The heuristic's third stage: moves of any route, for when the paper's own have run out.

Every step lowers the total infeasibility on the limits, so no state comes round again.
"""

from dataclasses import replace

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.heuristic.layout import Layout
from solver.mip.model import Model, whole

#: (bundle, garage) moves, made in order.
Step = list[tuple[int, int]]


def cheapest(penalties: Floats, eligible: Bools, garage_rank: Ints) -> tuple[int, int] | None:
    """The (row, column) of the lowest eligible penalty. Ties go by row, then by rank."""
    if not eligible.any():
        return None
    rounded = np.where(eligible, penalties.round(6), np.inf)
    tied = np.argwhere(rounded == rounded.min()).tolist()
    row, column = min(tied, key=lambda cell: (cell[0], garage_rank[cell[1]]))
    return row, column


def id_ranks(layout: Layout) -> Ints:
    return np.argsort(np.argsort([garage.id for garage in layout.bundles.problem.garages]))


def penalties(layout: Layout, prices: Floats) -> Floats:
    """[bundle, garage]"""
    return np.asarray(prices - prices[np.arange(len(prices)), layout.homes][:, None])


def easing_step(
    layout: Layout, prices: Floats, budget: Budget, openings: int = tuning.OPENING_MOVES
) -> Step:
    """The cheapest move, or else swap or two-move chain, that eases a limit and worsens none."""
    movers, garages = np.arange(len(prices)), np.arange(len(layout.loads))
    before, rank = layout.infeasibilities, id_ranks(layout)
    source = (layout.infeasibility_after_leaving(movers) - before[layout.homes])[:, None]
    target = layout.infeasibility_after_arriving(movers, garages) - before
    eases = layout.can_move(movers, garages) & ((source < 0) | (target < 0))
    costs = penalties(layout, prices)
    if move := cheapest(costs, eases & (source <= 0) & (target <= 0), rank):
        return [move]

    best: tuple[float, Step] = (np.inf, [])
    cheapest_first = np.argwhere(eases)[np.argsort(costs[eases], kind="stable")[:openings]]
    floors = np.where(source <= 0, _cheapest_ways_out(layout, costs, target <= 0), -np.inf)
    for p, g in cheapest_first.tolist():
        if budget.spent:
            break
        if round(costs[p, g] + floors[p, g], 6) >= best[0]:
            continue
        home = int(layout.homes[p])
        layout.move(p, g)
        answer = _answering_move(layout, costs, before, p, rank)
        layout.move(p, home)
        if answer and (penalty := round(costs[p, g] + costs[answer], 6)) < best[0]:
            best = (penalty, [(p, g), answer])
    return best[1]


def _cheapest_ways_out(layout: Layout, costs: Floats, fits: Bools) -> Floats:
    """[bundle, garage] the least that it can cost to relieve a garage that the bundle overfills.

    Another bundle must leave: for a garage where it `fits`, or for the one that this has left.
    """
    garages = np.arange(len(layout.loads))
    costs = np.where(layout.can_move(np.arange(len(costs)), garages), costs, np.inf)
    between, into_room = (
        np.full((len(garages), len(garages)), np.inf),
        np.full(len(garages), np.inf),
    )
    np.minimum.at(between, layout.homes, costs)
    np.minimum.at(into_room, layout.homes, np.where(fits, costs, np.inf).min(axis=1))
    return np.asarray(np.minimum(into_room, between[:, layout.homes].T))


def _answering_move(
    layout: Layout, costs: Floats, before: Ints, moved: int, rank: Ints
) -> tuple[int, int] | None:
    """The cheapest second move that undoes the harm of the first, and keeps some of its good."""
    now = layout.infeasibilities
    harmed = np.flatnonzero(now > before)
    movers, garages = np.arange(len(costs)), np.arange(len(now))
    if layout.excess(layout.loads[harmed], harmed).any():
        movers = movers[np.isin(layout.homes, harmed)]
    else:
        garages = harmed
    movers = movers[movers != moved]
    homes = layout.homes[movers][:, None]
    source = layout.infeasibility_after_leaving(movers)[:, None]
    target = layout.infeasibility_after_arriving(movers, garages)
    eligible = layout.can_move(movers, garages)
    eligible &= (source <= before[homes]) & (target <= before[garages])
    eligible &= now.sum() + source - now[homes] + target - now[garages] < before.sum()
    for g in harmed:
        eligible &= (homes == g) | (garages == g)
    cell = cheapest(costs[np.ix_(movers, garages)], eligible, rank[garages])
    return cell and (int(movers[cell[0]]), int(garages[cell[1]]))


def shortest_chain(layout: Layout, prices: Floats, budget: Budget) -> Step:
    """The fewest moves, at the lowest penalty, that mend every limit at once."""
    model = Model(replace(layout.bundles, max_moves=None), layout.allowed)
    model.fix_sites(layout.sites)
    model.add_limits()
    costs = penalties(layout, prices)
    leaves = np.arange(len(layout.loads)) != layout.homes[:, None]
    scale = 1 + 2 * np.abs(costs[layout.allowed]).max(initial=0)
    model.charge(model.total(leaves + costs / scale))
    pieces = model.solve(budget.at_most(tuning.LONGER_CHAIN_SECONDS)).pieces
    if pieces is None:
        return []
    return [(p, g) for p, g in np.argwhere((whole(pieces) > 0) & leaves).tolist()]
