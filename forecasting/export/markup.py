"""HTML from the templates beside this file. Every value is escaped, and a page loads nothing from the network."""

from dataclasses import dataclass
from functools import cache
from numbers import Integral, Real
from typing import Any

import pandas as pd

from forecasting.export.tables import flat
from forecasting.formatting import number
from forecasting.periods import period_label


@dataclass(frozen=True)
class Grid:
    """A table as text. `numeric` says which columns are aligned to the right."""

    titles: list[str]
    numeric: list[bool]
    rows: list[list[str]]

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Grid":
        table = flat(frame)
        numeric = [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
        return cls(list(table.columns), numeric, [list(map(cell_text, row)) for row in table.itertuples(index=False)])


def cell_text(value: Any) -> str:
    if isinstance(value, pd.Period):
        return period_label(value)
    if isinstance(value, Real) and not isinstance(value, Integral):
        return number(float(value))
    return "–" if pd.isna(value) else str(value)


def render(template: str, **values: Any) -> bytes:
    return _environment().get_template(template).render(values).encode(errors="replace")


def table_page(frame: pd.DataFrame, title: str) -> bytes:
    return render("table.html", title=title, grid=Grid.of(frame))


@cache
def _environment() -> Any:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    loader = PackageLoader("forecasting.export")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
