"""What a command works out for one series."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class SeriesResult:
    """`rows` go to the output, and `notes` to standard error."""

    name: str
    rows: pd.DataFrame
    notes: tuple[str, ...]
