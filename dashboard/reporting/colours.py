"""A colour for each garage, such that neighbours differ, for colour-blind readers too."""

from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np

from solver.arrays import Floats
from solver.problem.network import Garage, Network

INK = "#16202a"
MUTED = "#56626e"
ACCENT = "#14568c"
ALARM = "#c1121f"

#: Drawn from the schemes of Okabe and Ito and of Paul Tol, without the shades that are too pale
#: for a thin line. The strongest come first.
PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#882255",
    "#56b4e9",
    "#332288",
    "#cc79a7",
    "#8a8a1f",
    "#6b4423",
)
#: For the sites that a scenario adds, so that they pass for none of the case's own.
_SPARE = ("#e0007b", "#3d3d3d", "#0b5d1e", "#9b5de5")
_ALL = PALETTE + _SPARE
#: Linear RGB in full colour vision, protanopia and deuteranopia (Machado and others, 2009).
_VISIONS = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    ]
)
_RGB_TO_XYZ = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def _rgb(colour: str) -> Floats:
    return np.array([int(colour[i : i + 2], 16) / 255 for i in (1, 3, 5)])


def tint(colour: str, share: float) -> str:
    """The colour mixed with a share of white."""
    mixed = _rgb(colour) * (1 - share) + share
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in mixed)


def difference(first: str, second: str) -> float:
    """The CIELAB distance between two colours, for whichever reader sees it smallest."""

    def lab(colour: str) -> Floats:
        x, y, z = np.cbrt(np.clip(_VISIONS @ _rgb(colour) ** 2.2, 0, 1) @ _RGB_TO_XYZ.T).T
        return np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])

    return float(np.linalg.norm(lab(first) - lab(second), axis=1).min())


@cache
def _likeness() -> Floats:
    return np.array([[np.exp(-difference(a, b) / 12) for a in _ALL] for b in _ALL])


def _nearness(garages: list[Garage]) -> Floats:
    """[garage, garage] 1 for nearest neighbours, falling quickly with rank."""
    lat = np.array([garage.lat or 0 for garage in garages])
    lon = np.array([garage.lon or 0 for garage in garages]) * np.cos(np.radians(lat.mean()))
    rank = np.hypot(lat - lat[:, None], lon - lon[:, None]).argsort(axis=1).argsort(axis=1)
    nearness = 1 / np.maximum(1, np.minimum(rank, rank.T)) ** 1.5
    np.fill_diagonal(nearness, 0)
    return np.asarray(nearness)


@lru_cache(maxsize=4)
def _case_colours(network: Network) -> tuple[int, ...]:
    """Start with the palette in order, then swap pairs while that lessens the clash."""
    if not network.garages:
        return ()
    nearness, likeness = _nearness(list(network.garages)), _likeness()
    picks = np.arange(len(nearness)) % len(PALETTE)
    for _ in range(4 * len(picks)):
        clash = (nearness @ likeness[picks])[:, picks]
        own = clash.diagonal()
        gain = own + own[:, None] - clash - clash.T + 2 * nearness * (1 - likeness[picks][:, picks])
        a, b = np.unravel_index(gain.argmax(), gain.shape)
        if gain[a, b] < 1e-3:
            break
        picks[[a, b]] = picks[[b, a]]
    return tuple(picks.tolist())


def garage_colours(network: Network, others: Iterable[Garage] = ()) -> dict[str, str]:
    """By garage id. Sites that a scenario adds never change the case's own colours."""
    garages, picks = list(network.garages), list(_case_colours(network))
    own = {garage.id for garage in garages}
    for garage in (garage for garage in others if garage.id not in own):
        garages.append(garage)
        clash = _nearness(garages)[-1, :-1] @ _likeness()[picks]
        picks.append(int(np.lexsort((clash, np.bincount(picks, minlength=len(_ALL))))[0]))
    return {garage.id: _ALL[pick] for garage, pick in zip(garages, picks, strict=True)}
