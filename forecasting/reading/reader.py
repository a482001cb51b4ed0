"""Read clean long and wide CSV tables."""

from __future__ import annotations

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.periods import parse_period
from forecasting.reading.joining import join
from forecasting.reading.options import ReadOptions
from forecasting.series import Dataset


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes


@dataclass(frozen=True)
class Reading:
    dataset: Dataset
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    rates: frozenset[str] = frozenset()


def read(*sources: Source | str | Path, options: ReadOptions | None = None) -> Reading:
    try:
        contents = [source.content if isinstance(source, Source) else Path(source).read_bytes() for source in sources]
        joined = join(*map(_table, contents))
    except (OSError, ValueError, TypeError, IndexError) as error:
        raise InputError(f"The file could not be read ({error}). Give a CSV with a period column.") from error
    return Reading(joined.dataset, joined.notes, joined.warnings)


def _table(content: bytes) -> Dataset:
    table = pd.read_csv(io.BytesIO(content), float_precision="round_trip")
    time = "period" if "period" in table else table.columns[0]
    periods = {text: parse_period(str(text)[:7]) for text in table[time].unique()}
    start = min(periods.values())
    table[time] = table[time].map({text: period.ordinal - start.ordinal for text, period in periods.items()})
    keys = [name for name in table if name != time and not pd.api.types.is_numeric_dtype(table[name])]
    if not keys:
        table, keys = table.melt(time, var_name="series", value_name="_value"), ["series"]
    table[keys] = table[keys].fillna("")
    rows, names = pd.MultiIndex.from_frame(table[keys]).factorize()
    values = np.full((len(names), table[time].max() + 1), np.nan)
    values[rows, table[time]] = table.drop(columns=[time, *keys]).iloc[:, -1]
    return Dataset(values, start, tuple(keys), tuple(names))
