"""HTML from the templates beside this file. Every value is escaped, and a page loads nothing from the network."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from forecasting.export.tables import column_text, flat

_LONGEST_LABEL = 18


@dataclass(frozen=True)
class Grid:
    """A table as text. Each column's kind is "number", "label" (short enough never to wrap) or "text"."""

    titles: list[str]
    kinds: list[str]
    rows: list[tuple[str, ...]]

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Grid":
        table = flat(frame)
        columns = [column_text(title, column) for title, column in table.items()]
        return cls(list(table.columns), list(map(_kind, table.dtypes, columns)), list(zip(*columns, strict=True)))


def _kind(dtype: object, cells: list[str]) -> str:
    if pd.api.types.is_numeric_dtype(dtype):
        return "number"
    return "label" if max(map(len, cells), default=0) <= _LONGEST_LABEL else "text"


def render(template: str, **values: Any) -> bytes:
    return _environment().get_template(template).render(values).encode(errors="replace")


def table_page(frame: pd.DataFrame, title: str) -> bytes:
    return render("table.html", title=title, grid=Grid.of(frame))


@cache
def _environment() -> Any:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    loader = PackageLoader("forecasting.export")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
