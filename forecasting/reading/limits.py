"""How much the reader accepts. Each limit is checked before the memory that it guards is spent."""

from forecasting.errors import InputError
from forecasting.text import Message, message, phrase, sentences

MEGABYTE = 2**20
FILE_BYTES = 50 * MEGABYTE
TOTAL_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 400 * MEGABYTE
FILES = 200
CELLS = 25_000_000
WORKBOOK_CELLS = 10_000_000
COLUMNS = 50_000
TEXTS = 500_000
LONGEST_TEXT = 2000
"""No name is longer, and searching the rest of a huge cell for words would take minutes."""
TABLES = 2_000
LABEL_COLUMNS = 200
SERIES = 100_000
VALUES = 25_000_000

SUMMARY = phrase(
    "Up to {file} MB a file ({unpacked} MB unpacked), {cells:compact} cells ({workbook:compact} in a workbook) and "
    "{series} series.",
    file=FILE_BYTES // MEGABYTE,
    unpacked=UNPACKED_BYTES // MEGABYTE,
    cells=CELLS,
    workbook=WORKBOOK_CELLS,
    series=SERIES,
)


class OverLimit(InputError):
    """Data too large to read. Unlike a doubt about one sheet, it stops the whole reading."""


def _refusal(reason: Message) -> OverLimit:
    return OverLimit(sentences(reason, phrase("Export fewer series or a shorter span.")))


def check_bytes(size: int, limit: int, name: str) -> None:
    if size > limit:
        template = "{name} is over the limit of {limit} MB."
        raise _refusal(message("limit.file_bytes", template, name=name, limit=limit // MEGABYTE))


def check_total_bytes(size: int) -> None:
    if size > TOTAL_BYTES:
        template = "The files together are over the limit of {limit} MB."
        raise _refusal(message("limit.total_bytes", template, limit=TOTAL_BYTES // MEGABYTE))


def check_unpacked_bytes(size: int, limit: int) -> None:
    if size > limit:
        template = "Unpacked, the file is over the limit of {limit} MB."
        raise _refusal(message("limit.unpacked_bytes", template, limit=limit // MEGABYTE))


def check_cells(rows: int, columns: int, limit: int | None = None) -> None:
    limit = CELLS if limit is None else limit
    if rows * columns > limit or columns > COLUMNS:
        template = (
            "The table spans {rows} rows and {columns} columns, and the limits are {limit} cells and {most_columns} "
            "columns."
        )
        raise _refusal(message("limit.cells", template, rows=rows, columns=columns, limit=limit, most_columns=COLUMNS))


def check_dataset(series: int, periods: int) -> None:
    if series > SERIES:
        template = "The data holds {count} series, and the limit is {limit}."
        raise _refusal(message("limit.series", template, count=series, limit=SERIES))
    if series * periods > VALUES:
        template = "{count} series over {periods} periods make more than the limit of {limit} values."
        raise _refusal(message("limit.values", template, count=series, periods=periods, limit=VALUES))


def check_texts(count: int) -> None:
    if count > TEXTS:
        template = "The table holds over {limit} different labels, which is more than the limit."
        raise _refusal(message("limit.labels", template, limit=TEXTS))


def check_tables(count: int) -> None:
    if count > TABLES:
        template = "The data is split into over {limit} tables or sheets, which is more than the limit."
        raise _refusal(message("limit.tables", template, limit=TABLES))


def check_keys(count: int) -> None:
    if count > LABEL_COLUMNS:
        template = "The table has {count} columns of text, and the limit is {limit}. Remove some."
        raise OverLimit(message("limit.label_columns", template, count=count, limit=LABEL_COLUMNS))
