"""How much the reader accepts. Each limit is checked before the memory that it guards is spent."""

from forecasting.errors import InputError

MEGABYTE = 2**20
FILE_BYTES = 50 * MEGABYTE
TOTAL_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 400 * MEGABYTE
FILES = 200
CELLS = 25_000_000
WORKBOOK_CELLS = 10_000_000
COLUMNS = 50_000
TEXTS = 500_000
TABLES = 2_000
LABEL_COLUMNS = 200
SERIES = 100_000
VALUES = 25_000_000

SUMMARY = (
    f"Up to {FILE_BYTES // MEGABYTE} MB a file ({UNPACKED_BYTES // MEGABYTE} MB unpacked), "
    f"{CELLS // 10**6} million cells ({WORKBOOK_CELLS // 10**6} million in a workbook) and {SERIES:,} series."
)
_REMEDY = "Export fewer series or a shorter span."


def check_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit // MEGABYTE} MB. {_REMEDY}")


def check_cells(rows: int, columns: int, limit: int | None = None) -> None:
    limit = CELLS if limit is None else limit
    if rows * columns > limit or columns > COLUMNS:
        raise InputError(
            f"The table spans {rows:,} rows and {columns:,} columns, and the limits are {limit:,} cells and "
            f"{COLUMNS:,} columns. {_REMEDY}"
        )


def check_dataset(series: int, periods: int) -> None:
    if series > SERIES:
        raise InputError(f"The data holds {series:,} series, and the limit is {SERIES:,}. {_REMEDY}")
    if series * periods > VALUES:
        raise InputError(
            f"{series:,} series over {periods:,} periods make more than the limit of {VALUES:,} values. {_REMEDY}"
        )


def check_texts(count: int) -> None:
    if count > TEXTS:
        raise InputError(f"The table holds over {TEXTS:,} different labels, which is more than the limit. {_REMEDY}")


def check_tables(count: int) -> None:
    if count > TABLES:
        raise InputError(f"The data is split into over {TABLES:,} tables, which is more than the limit. {_REMEDY}")


def check_keys(count: int) -> None:
    if count > LABEL_COLUMNS:
        raise InputError(f"The table has {count:,} columns of text, and the limit is {LABEL_COLUMNS}. Remove some.")
