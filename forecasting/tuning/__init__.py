"""Searches for the lowest loss in a box. An objective scores many positions, one a row, in a single call."""

from collections.abc import Callable

from forecasting.series import Floats

Objective = Callable[[Floats], Floats]
