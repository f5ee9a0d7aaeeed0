"""Distances on the earth."""

import numpy as np

from solver.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
KM_PER_MILE = 1.609344


def straight_km(a: Floats, b: Floats) -> Floats:
    """Great-circle distances between [..., 2] arrays of lon, lat."""
    a, b = np.radians(a), np.radians(b)
    half = np.sin((b - a) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0, 1))))


def metres_per_degree(latitude: float) -> Floats:
    """Of longitude and of latitude. Multiplying by it flattens a city well enough."""
    return np.asarray(
        np.radians(EARTH_RADIUS_KM * 1000) * np.array([np.cos(np.radians(latitude)), 1])
    )
