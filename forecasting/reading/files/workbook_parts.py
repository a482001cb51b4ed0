"""What calamine does not report, taken from a workbook's own bytes: error cells, indentation and percentages.

Calamine lays out every sheet as a full rectangle, so the extent of each is checked here first.
"""

import itertools
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree import ElementTree

from xlrd import error_text_from_code

from forecasting.reading import limits

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ERROR_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?=[^>]*\bt=["']e["'])[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>"""
    rb"(?:\s*<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*<(?:\w+:)?v>(#[!-;?-~]{1,15})<"
)
_OPEN_DOCUMENT_TAG = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>(?:\s*<text:p>(#[A-Z/0]{2,8}[!?]?)<)?"
)
_CHUNK_BYTES = 4 * limits.MEGABYTE
_SMALL_PART_BYTES = 20 * limits.MEGABYTE

# Kinds of record in an xlsb file.
_XLSB_ROW, _XLSB_CELLS, _XLSB_ERRORS, _XLSB_SHEET = 0, range(2, 12), (3, 11), 156
_XLSB_FORMAT, _XLSB_STYLE, _XLSB_CELL_STYLES, _XLSB_PROPERTIES = 44, 47, 617, 153
_LABEL_COLUMNS = 8


@dataclass
class SheetDetails:
    """Cells are given by row and column."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    from_1904: bool = False


class _Styles(NamedTuple):
    """A workbook's cell formats, by their numbers."""

    indents: dict[int, int]
    percentages: set[int]


def percentage_styles(formats: list[int], codes: Mapping[int, str]) -> set[int]:
    """Formats 9 and 10 are built in. A sign in quotes or after a backslash is only shown, and multiplies nothing."""
    signed = {number for number, code in codes.items() if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", code)}
    return {position for position, number in enumerate(formats) if number in signed or number in (9, 10)}


def inspect_workbook(archive: zipfile.ZipFile) -> Mapping[Any, SheetDetails]:
    """Refuse sheets that are too large, and give the others' details, by name or else by position."""
    if "content.xml" in archive.namelist():
        return dict(enumerate(_ods_sheets(archive)))
    binary = "xl/workbook.bin" in archive.namelist()
    names = _sheet_names(archive, binary)
    parts = [part for part in archive.namelist() if part in names or ("sheets/" in part and "_rels" not in part)]
    limits.check_tables(len(parts))
    styles, read_sheet = (_xlsb_styles(archive), _xlsb_sheet) if binary else (_xlsx_styles(archive), _xlsx_sheet)
    from_1904, room, sheets = _counts_from_1904(archive, binary), limits.WORKBOOK_CELLS, {}
    for part in parts:
        details = sheets[names.get(part, "")] = SheetDetails(from_1904=from_1904)
        room -= read_sheet(archive, part, styles, details, room)
    return sheets


def _counts_from_1904(archive: zipfile.ZipFile, binary: bool) -> bool:
    if binary:
        return any(
            kind == _XLSB_PROPERTIES and record[0] & 1 for kind, record in _xlsb_records(archive, "xl/workbook.bin")
        )
    properties = _small_part(archive, "xl/workbook.xml").findall("{*}workbookPr")
    return any(own.get("date1904") in ("1", "true") for own in properties)


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A part's XML in pieces that end after a row, or failing that between tags."""
    with archive.open(part) as stream:
        rest = b""
        while piece := stream.read(_CHUNK_BYTES):
            whole, end, rest = (rest + piece).rpartition(b"row>" if b"row>" in piece else b">")
            rest = rest[-_CHUNK_BYTES:]
            yield whole + end
        yield rest


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


def _xlsx_sheet(archive: zipfile.ZipFile, part: str, styles: _Styles, details: SheetDetails, room: int) -> int:
    """Fill in the details, and count the cells, which may be no more than there is `room` for."""
    rows = columns = 0
    numbers = b"|".join(b"%d" % number for number in (*styles.indents, *styles.percentages))
    styled = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"(?: t="\w+")? s="(%b)"' % numbers)
    for chunk in _chunks(archive, part):
        places = _FILLED_CELL.findall(chunk)
        rows = max(rows, *map(int, {row for _, row in places}), 0)
        columns = max(columns, *map(_column_number, {letters for letters, _ in places}), 0)
        limits.check_cells(rows, columns, room)
        for letters, row, style in styled.findall(chunk) if any(styles) else ():
            place = int(row) - 1, _column_number(letters) - 1
            if int(style) in styles.percentages:
                details.percentages.append(place)
            elif place[1] < _LABEL_COLUMNS:
                details.indents[place] = styles.indents[int(style)]
        for letters, row, error in _ERROR_CELL.findall(chunk) if b"v>#" in chunk else ():
            details.errors[int(row) - 1, _column_number(letters) - 1] = error.decode()
    return rows * columns


def _small_part(archive: zipfile.ZipFile, part: str) -> ElementTree.Element:
    if part not in archive.namelist() or archive.getinfo(part).file_size > _SMALL_PART_BYTES:
        return ElementTree.Element("absent")
    return ElementTree.fromstring(archive.read(part))


def _xlsx_styles(archive: zipfile.ZipFile) -> _Styles:
    sheet = _small_part(archive, "xl/styles.xml")
    codes = {int(own.get("numFmtId", 0)): own.get("formatCode", "") for own in sheet.findall("{*}numFmts/{*}numFmt")}
    styles = sheet.findall("{*}cellXfs/{*}xf")
    indents = {
        position: int(alignment.get("indent", 0))
        for position, style in enumerate(styles)
        for alignment in style.findall("{*}alignment")
        if alignment.get("indent", "0") != "0" and alignment.get("horizontal") != "right"
    }
    return _Styles(indents, percentage_styles([int(style.get("numFmtId", 0)) for style in styles], codes))


def _xlsb_styles(archive: zipfile.ZipFile) -> _Styles:
    codes, formats = {}, list[int]()
    for kind, record in _xlsb_records(archive, "xl/styles.bin"):
        if kind == _XLSB_FORMAT:
            codes[int.from_bytes(record[:2], "little")] = record[6:].decode("utf-16-le")
        elif kind == _XLSB_CELL_STYLES:
            formats = []
        elif kind == _XLSB_STYLE:
            formats.append(int.from_bytes(record[2:4], "little"))
    return _Styles({}, percentage_styles(formats, codes))


def _sheet_names(archive: zipfile.ZipFile, binary: bool) -> dict[str, str]:
    """Each sheet's name, by the path of its part."""
    relations = _small_part(archive, f"xl/_rels/workbook.{'bin' if binary else 'xml'}.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in relations}
    if binary:
        records = _xlsb_records(archive, "xl/workbook.bin")
        links = [_xlsb_link(record) for kind, record in records if kind == _XLSB_SHEET]
    else:
        sheets = _small_part(archive, "xl/workbook.xml").findall("{*}sheets/{*}sheet")
        links = [
            (link, sheet.get("name", "")) for sheet in sheets for key, link in sheet.items() if key.endswith("}id")
        ]
    return {posixpath.join("xl", targets.get(link, "")).lstrip("/"): name for link, name in links}


def _xlsb_records(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    """Each record opens with its kind and its length, both written seven bits to a byte."""
    content, position = archive.read(part) if part in archive.namelist() else b"", 0
    while position < len(content):
        numbers = [0, 0]
        for which in range(2):
            for shift in (0, 7, 14, 21):
                byte, position = content[position], position + 1
                numbers[which] |= (byte & 0x7F) << shift
                if byte < 0x80:
                    break
        kind, length = numbers
        yield kind, content[position : position + length]
        position += length


def _xlsb_link(record: bytes) -> tuple[str, str]:
    """A sheet's link and its name, each of which follows its own length."""
    end = 12 + 2 * int.from_bytes(record[8:12], "little")
    return record[12:end].decode("utf-16-le"), record[end + 4 :].decode("utf-16-le")


def _xlsb_sheet(archive: zipfile.ZipFile, part: str, styles: _Styles, details: SheetDetails, room: int) -> int:
    """Fill in the details, and count the cells, which may be no more than there is `room` for."""
    row = rows = columns = 0
    for kind, record in _xlsb_records(archive, part):
        first = int.from_bytes(record[:4], "little")
        if kind == _XLSB_ROW:
            row = first
        elif kind in _XLSB_CELLS:
            rows, columns = max(rows, row + 1), max(columns, first + 1)
            if kind in _XLSB_ERRORS:
                details.errors[row, first] = error_text_from_code.get(record[8], "#N/A")
            elif int.from_bytes(record[4:7], "little") in styles.percentages:
                details.percentages.append((row, first))
    limits.check_cells(rows, columns, room)
    return rows * columns


def _ods_sheets(archive: zipfile.ZipFile) -> list[SheetDetails]:
    """A few bytes of an ods file can repeat a filled cell a billion times."""
    top = row = column = rows = columns = spent = 0
    sheets: list[SheetDetails] = []
    for chunk in _chunks(archive, "content.xml"):
        for tag, attributes, error in _OPEN_DOCUMENT_TAG.findall(chunk):
            repeated = re.search(rb"""-repeated=["'](\d+)""", attributes)
            count = int(repeated[1]) if repeated else 1
            if tag == b"table":
                spent, row, rows, columns = spent + rows * columns, 0, 0, 0
                sheets.append(SheetDetails())
                limits.check_tables(len(sheets))
            elif tag == b"table-row":
                top, row, column = row, row + count, 0
            else:
                if error and sheets:
                    sheets[-1].errors[row - 1, column] = error.decode()
                column += count
                if b"value" in attributes:
                    rows, columns = row, max(columns, column)
                    limits.check_cells(rows, columns, limits.WORKBOOK_CELLS - spent)
                if b'value-type="percentage"' in attributes and sheets:
                    sheets[-1].percentages += itertools.product(range(top, row), range(column - count, column))
    return sheets
