"""pyswarms' star topology, with its own random generator and with walls that stop a particle.

Importing this module imports pyswarms, which is slow: do it on first use.
"""

import os
from pathlib import Path

import numpy as np

from forecasting.series import Floats

_PREVIOUS = os.environ.get("LOG_CFG")
os.environ["LOG_CFG"] = str(Path(__file__).with_name("quiet_logging.yaml"))
try:
    from pyswarms.backend import Swarm, compute_pbest
    from pyswarms.backend.topology import Star
finally:
    if _PREVIOUS is None:
        del os.environ["LOG_CFG"]
    else:
        os.environ["LOG_CFG"] = _PREVIOUS

__all__ = ["Swarm", "WalledStar", "compute_pbest"]


class WalledStar(Star):
    def __init__(self, generator: np.random.Generator, lower: Floats, upper: Floats) -> None:
        # The parent's constructor is left out, because all it adds is a reporter that reconfigures logging.
        self.neighbor_idx = None
        self.generator, self.lower, self.upper = generator, lower, upper

    def compute_velocity(self, swarm: Swarm) -> Floats:
        own, shared = self.generator.random((2, *swarm.position.shape))
        return (
            swarm.options["w"] * swarm.velocity
            + swarm.options["c1"] * own * (swarm.pbest_pos - swarm.position)
            + swarm.options["c2"] * shared * (swarm.best_pos - swarm.position)
        )

    def compute_position(self, swarm: Swarm) -> Floats:
        free = swarm.position + swarm.velocity
        position = np.minimum(np.maximum(free, self.lower), self.upper)
        swarm.velocity[position != free] = 0.0
        return position
