"""Regenerate the reconciliation tests' reference values with hierarchicalforecast.

    python benchmarks/hierarchy_reference.py > tests/hierarchy/reference.json

Run it in an environment of its own that has hierarchicalforecast, which needs an older pandas. It imports nothing of
ours. The problem is a seeded, uneven three-level tree with correlated errors and fewer periods than nodes.
"""

import json
from importlib.metadata import version

import numpy as np
from hierarchicalforecast.methods import BottomUp, MinTrace, TopDown

BOTTOM = ["Aaw", "Aax", "Abw", "Abx", "Aby", "Baw", "Baz", "Caw", "Cbw", "Cbx"]
PERIODS, HORIZON = 16, 3


def main() -> None:
    generator = np.random.default_rng(6)
    paths = [path for depth in range(4) for path in sorted({leaf[:depth] for leaf in BOTTOM})]
    summing = np.array([[float(leaf.startswith(path)) for leaf in BOTTOM] for path in paths])
    sizes = generator.uniform(20, 400, (len(BOTTOM), 1))
    shocks = generator.normal(size=(len(BOTTOM), PERIODS)) + generator.normal(size=PERIODS)
    actual = (summing @ (sizes * (1 + 0.1 * shocks))).round(2)
    fitted = (summing @ sizes * generator.normal(1, 0.03, actual.shape)).round(2)
    base = (summing @ sizes * generator.normal(1, 0.1, (len(paths), HORIZON))).round(2)
    tags = {str(depth): np.flatnonzero([len(path) == depth for path in paths]) for depth in range(4)}
    history = {"y_insample": actual, "y_hat_insample": fitted}
    results = {
        "bottom_up": BottomUp()(S=summing, y_hat=base),
        "top_down": TopDown("forecast_proportions")(S=summing, y_hat=base, tags=tags),
        "ols": MinTrace("ols")(S=summing, y_hat=base),
        "structural": MinTrace("wls_struct")(S=summing, y_hat=base),
        "wls": MinTrace("wls_var")(S=summing, y_hat=base, **history),
        "mint": MinTrace("mint_shrink")(S=summing, y_hat=base, **history),
    }
    reference = {
        "source": f"hierarchicalforecast {version('hierarchicalforecast')}",
        "paths": paths,
        "residuals": (actual - fitted).round(2).tolist(),
        "base": base.tolist(),
        **{method: result["mean"].tolist() for method, result in results.items()},
    }
    print("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in reference.items()) + "\n}")


if __name__ == "__main__":
    main()
