"""What every writer does to a table first."""

import pandas as pd


def flat(frame: pd.DataFrame) -> pd.DataFrame:
    """With one row of titles, and with the index as the first columns unless it only counts the rows."""
    table = frame.set_axis([_title(name) for name in frame.columns], axis="columns")
    index = frame.index
    if index.nlevels == 1 and index.name is None and pd.api.types.is_integer_dtype(index):
        return table.reset_index(drop=True)
    unnamed = "period" if isinstance(index, pd.PeriodIndex) else ""
    return table.reset_index(names=[str(name or unnamed) for name in index.names], allow_duplicates=True)


def _title(name: object) -> str:
    return " / ".join(str(part) for part in name if part != "") if isinstance(name, tuple) else str(name)
