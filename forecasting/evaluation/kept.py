"""Fits and tests that are kept, so that every page, download and command shares them.

A key is the whole content of what the work depends on, and nothing else. So a correction to one series refits that
series alone, and a visitor can only ever get what they could compute.
"""

from functools import lru_cache

from forecasting.evaluation.backtest import Backtest, backtest
from forecasting.events import Events
from forecasting.models import Fit, Model
from forecasting.series import Series

# A fit takes about 35 kB, and a test holds up to four.
_MOST_FITS, _MOST_TESTS = 4096, 1280


def kept_fit(model: Model, series: Series, events: Events) -> Fit:
    return _fit(model, series, events.bearing_on(series.id))


def kept_test(
    model: Model,
    series: Series,
    events: Events,
    holdout: int,
    origins: int = 1,
    spacing: int = 1,
    pasts: tuple[Series, ...] = (),
) -> Backtest:
    return _test(
        model, series.amounts(), holdout, origins, events.bearing_on(series.id), spacing if origins > 1 else 1, pasts
    )


@lru_cache(maxsize=_MOST_FITS)
def _fit(model: Model, series: Series, events: Events) -> Fit:
    return model.fit(series, events)


_test = lru_cache(maxsize=_MOST_TESTS)(backtest)
