"""Small pieces of the reader's sentences."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 row", "1,200 rows", "3 series"."""
    return f"{count:,} {noun}{'' if count == 1 or noun.endswith('s') else 's'}"


def quoted(text: str, length: int = 60) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= length else text[: length - 1] + '…'}”"


def listed(texts: Iterable[str], most: int = 4, *, quote: bool = True) -> str:
    """The first few of some texts, each once, and a count of the rest."""
    distinct = list(dict.fromkeys(texts))
    shown = [quoted(text) if quote else text for text in distinct[:most]]
    if len(distinct) > most:
        shown.append(f"{len(distinct) - most:,} more")
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def number(value: float) -> str:
    return f"{value:,.12g}"


def column_letter(column: int) -> str:
    """A column's name in a spreadsheet, counting from 0: A, B, ..., Z, AA."""
    rest, last = divmod(column, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
