"""Statistical tests and decompositions. statsmodels and scipy.stats are slow to import, so they load on first use."""

from forecasting.diagnostics.decomposition import Decomposition, Strengths, decompose, strength_grade, strengths

__all__ = ["Decomposition", "Strengths", "decompose", "strength_grade", "strengths"]
