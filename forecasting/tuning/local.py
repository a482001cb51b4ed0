"""Grid search, and a local search that needs no gradient, so that it suits losses with corners such as MAPE."""

import itertools
from dataclasses import dataclass

import numpy as np

from forecasting.series import Floats
from forecasting.tuning import Objective


@dataclass(frozen=True)
class Minimum:
    position: Floats
    loss: float
    evaluations: int


def grid_points(lower: Floats, upper: Floats, points: int) -> Floats:
    return np.array(list(itertools.product(*np.linspace(lower, upper, points).T)))


def grid_search(objective: Objective, lower: Floats, upper: Floats, points: int = 11) -> Minimum:
    positions = grid_points(lower, upper, points)
    losses = objective(positions)
    return Minimum(positions[np.argmin(losses)], float(losses.min()), len(positions))


def local_search(objective: Objective, lower: Floats, upper: Floats, starts: int = 3) -> Minimum:
    """Nelder-Mead from each of the best few points of a coarse grid."""
    from scipy.optimize import minimize

    positions = grid_points(lower, upper, 5 if len(lower) < 4 else 4)
    losses = objective(positions)
    best, evaluations = Minimum(positions[np.argmin(losses)], float(losses.min()), 0), len(positions)
    # Searching on angles keeps the simplex from collapsing against a bound, where the best weights often lie.
    inside = (np.clip((positions - lower) / (upper - lower), 0.03, 0.97)) * 2 - 1

    def place(angles: Floats) -> Floats:
        return lower + (upper - lower) * (1 + np.sin(angles)) / 2

    for start in np.arcsin(inside[np.argsort(losses, kind="stable")[:starts]]):
        simplex = np.vstack([start, start + 0.3 * np.eye(len(start))])
        result = minimize(
            lambda angles: min(objective(place(angles)[None])[0], 1e300),
            start,
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-4, "fatol": np.inf},
        )
        evaluations += result.nfev
        if result.fun < best.loss:
            best = Minimum(place(result.x), float(result.fun), 0)
    return Minimum(best.position, best.loss, evaluations)
