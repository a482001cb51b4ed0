"""The linear algebra of a bounded Levenberg-Marquardt step, for the smoothing and ARMA kernels.

numba notices only changes to a kernel's own file: after editing this one, delete the cached `*.nbi` files.
"""

import numpy as np

from forecasting.kernels.compiler import inner
from forecasting.series import Floats


@inner
def dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@inner
def normal_equations(shifted: Floats, errors: Floats, steps: Floats, system: Floats) -> None:
    """Fill `system` with J'J and, in its last row, J'e. Row i of `shifted` is the errors after step i."""
    count = len(steps)
    for i in range(count):
        row, inverse = shifted[i], 1.0 / steps[i]
        for t in range(len(errors)):
            row[t] = (row[t] - errors[t]) * inverse
        for j in range(i + 1):
            system[i, j] = dot(row, shifted[j])
        system[count, i] = dot(row, errors)


@inner
def bounded_step(system: Floats, damping: float, point: Floats, lower: Floats, upper: Floats, trial: Floats) -> None:
    """Write the damped Gauss-Newton step from `point` to `trial`. A coordinate pressed against a bound stays."""
    count = len(point)
    factor = np.empty((count + 1, count))
    for j in range(count):
        slope = system[count, j]
        held = (point[j] <= lower[j] and slope > 0) or (point[j] >= upper[j] and slope < 0)
        # Cholesky's method by columns; the extra row carries the forward substitution.
        pivot = system[j, j] * (1.0 + damping) + 1e-14
        for k in range(j):
            pivot -= factor[j, k] * factor[j, k]
        factor[j, j] = np.inf if held or not pivot > 0 else np.sqrt(pivot)
        for i in range(j + 1, count + 1):
            total = system[i, j]
            for k in range(j):
                total -= factor[i, k] * factor[j, k]
            factor[i, j] = total / factor[j, j]
    for j in range(count - 1, -1, -1):
        total = factor[count, j]
        for i in range(j + 1, count):
            total -= factor[i, j] * factor[count, i]
        factor[count, j] = total / factor[j, j]
        moved = point[j] - factor[count, j]
        trial[j] = lower[j] if moved < lower[j] else upper[j] if moved > upper[j] else moved
