"""Know a list of bookings from a table of figures, and find its dates, its people and what identifies a row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.reading import vocabulary
from forecasting.reading.cells.number_text import NUMBER, TEXT
from forecasting.reading.cells.period_text import DATE, DATES, EVE, MONTH, NONE, QUARTER, THREE_NUMBERS, YEAR
from forecasting.reading.cells.sheet import Cells
from forecasting.reading.files.grid import Integers, count_in_rows
from forecasting.reading.guessing.period_lines import month_counts
from forecasting.reading.layout.ambiguous_dates import month_numbers
from forecasting.reading.layout.draft import Draft
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import count_distinct, group
from forecasting.reading.options import ReadOptions
from forecasting.reading.table_layout import TableLayout, bands_at, flattened
from forecasting.reading.vocabulary import pattern

_PERSONAL = pattern(
    r"e.?mail\w* correo courriel surel phone tele[fp]\w* tel mobile hp whatsapp nik ktp "
    r"surname apellidos? vorname nachname prenom cognome booker birth.?(?:date|day) date.of.birth dob tanggal.lahir "
    r"(?:first|last|full|given|family|guest|customer|client|contact|lead|passenger|visitor|travell?er).?names? "
    r"nama.(?:tamu|lengkap|pemesan|pengunjung|pelanggan) gastname attendee.?names?"
)
_SERIAL = pattern(
    r"(?:booking|reservation|confirmation|order|ticket|invoice|folio|passport|guest).?(?:id|no|nr|ref\w*|code) "
    r"(?:booking|reservation|confirmation|order|ticket|invoice|passport).?number "
    r"(?:kode|no|nomor).(?:booking|pesanan|reservasi|paspor) buchungs.?(?:nr|nummer) localizador pnr"
)
_WHO = pattern(
    r"names? nama nombre nom nome naam guest customer client\w* kunde gast family contact address alamat ref\w* id"
)
_PEOPLE = pattern(
    r"guests? visitors? pax pers people persons? passengers? tourists? travell?ers? party participants? attendees? "
    r"delegates? admissions? tickets? heads? tamu orang pengunjung wisatawan penumpang peserta personas huespedes "
    r"personen gaste personnes persone ospiti hospedes gasten pasajeros passageiros passagers passagiere passeggeri"
)
_AGES = pattern(
    r"adult\w* adl child\w* ch[dl] kids? infants? babies seniors? dewasa anak ninos erwachsene kinder enfants bambini"
)
_QUANTITY = pattern(r"qty quant\w+ cantidad anzahl menge aantal jumlah count booked sold terjual")
_NOT_PEOPLE = pattern(r"price rate revenue amount paid cost fee value age id ref per nights? capacity harga tarif")

_FEWEST_ROWS, _SAMPLE_ROWS, _WIDEST = 4, 20_000, 200
_NEARLY_ALL, _REPEATED, _SPARSE = 0.8, 0.1, 0.3
_DAYS_OF_THE_MONTH = 6
"""Dates that stand for months fall on fewer days of the month than this, even with the months' ends among them."""
_MANY_LABELS, _DAYS_OPEN, _LARGEST_PARTY = 12, 20, 10


def _plain(title: str) -> str:
    return vocabulary.folded(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title))


def _holds_addresses(cells: Cells, codes: Integers) -> bool:
    texts = cells.texts(pd.unique(codes[codes > 0])[:_MANY_LABELS])
    return 2 * sum(bool(re.search(r"\w@[\w-]+\.\w", text)) for text in texts) > len(texts)


def private_columns(frame: Frame, columns: list[int]) -> list[int]:
    """In any other table: addresses, guests' names and, if it has no periods, whatever makes it a list of people."""
    cells, rows, columns = frame.cells, frame.rows[:_SAMPLE_ROWS], columns[:_MANY_LABELS]
    if frame.time_rows or frame.time_columns:
        # Over many periods, a name that hardly recurs is no series'.
        many = frame.time_columns and len(np.unique(cells.codes[rows, frame.time_columns[-1]])) > 2 * _MANY_LABELS
        unique = [column for column in columns if many and 2 * len(np.unique(cells.codes[rows, column])) > len(rows)]
        of_whom = any(_WHO.search(_plain(frame.title(column))) for column in unique)
        return [
            one for one in columns if (of_whom and one in unique) or _holds_addresses(cells, cells.codes[rows, one])
        ]
    personal = [column for column in columns if _is_personal(cells, frame.title(column), cells.codes[rows, column])]
    return personal + [column for column in columns if personal and _WHO.fullmatch(_plain(frame.title(column)))]


def _is_personal(cells: Cells, title: str, codes: Integers) -> bool:
    """Whether a column's title or its e-mail addresses show that it is about single people or bookings."""
    distinct = pd.unique(codes[codes > 0])
    # Bookings by phone or by e-mail are counted in columns of those titles.
    counts = all(re.fullmatch(r"[^\w+]*|[1-9][\d.,]{0,8}|0", text) for text in cells.texts(distinct[:_MANY_LABELS]))
    if _SERIAL.search(_plain(title)):
        return not counts or len(distinct) > max(len(codes) / 2, _MANY_LABELS)
    return _holds_addresses(cells, codes) or (bool(_PERSONAL.search(_plain(title))) and not counts)


def find_records(cells: Cells, options: ReadOptions) -> TableLayout | None:
    """The sheet as one list of records, if it is one."""
    forms, told = cells.forms[:_SAMPLE_ROWS], options.records in ("add", "count")
    if not 0 < forms.shape[1] <= _WIDEST:
        return None
    dated = np.isin(forms, DATES) | (((forms == MONTH) | (forms == QUARTER)) & (cells.kinds[:_SAMPLE_ROWS] == TEXT))
    filled = count_in_rows(cells.kinds[:_SAMPLE_ROWS])
    rows = np.flatnonzero(
        dated[:, dated.sum(axis=0).argmax()] & (filled >= np.median(filled[filled > 0] if filled.any() else 0) / 2)
    )
    if len(rows) < (1 if told else _FEWEST_ROWS):
        return None
    above = np.flatnonzero(filled[: rows[0]] >= filled[rows[0]] / 2)
    # The first records may have dates that could not be read.
    numbers = count_in_rows(cells.values_in(above))
    above = above[numbers == numbers.min(initial=len(cells.codes[0]))]
    header = options.header[1] - 1 if options.header else int(above.max(initial=-1))
    if not -1 <= header < rows[-1] or (header >= 0 and np.count_nonzero(forms[header]) > 1):
        return None
    rows = rows[rows > header]
    codes, kinds = cells.codes[rows], cells.kinds[rows]
    used = np.flatnonzero(codes.any(axis=0)).tolist()
    titles = {column: cells.text(header, column) if header >= 0 else "" for column in used}
    timed = [column for column in used if dated[rows, column].sum() >= _NEARLY_ALL * np.count_nonzero(codes[:, column])]
    numeric = [column for column in used if 2 * (kinds[:, column] == NUMBER).sum() > np.count_nonzero(codes[:, column])]
    personal = [column for column in used if _is_personal(cells, titles[column], codes[:, column])]
    days = [column for column in timed if _holds_days(cells, codes[:, column]) and column not in personal]
    if not (days or personal or told):
        return None

    free = [column for column in used if column not in timed and column not in personal]
    people = _people([column for column in free if column in numeric], titles)
    unique = [column for column in free if column not in people and _identifies(cells, titles[column], rows, column)]
    unique += [
        column for column in free if personal and _WHO.fullmatch(_plain(titles[column])) and column not in numeric
    ]
    keys = [codes[:, column] for column in free if column not in numeric and column not in unique]
    if not told:
        serials = [column for column in unique if days and _numbers_bookings(cells, titles[column], codes[:, column])]
        named = [codes[:, column] for column in personal + unique if column not in numeric or column in serials]
        periods = [codes[:, column] for column in used if (forms[rows, column] != NONE).all() and column not in days]
        periods = [] if days and periods and count_distinct(periods) == 1 else periods
        of_whom = personal or (
            not keys and any(_WHO.search(_plain(titles[column])) for column in unique if column not in numeric)
        )
        times = [own for own in (periods, *([codes[:, column]] for column in days)) if own]
        if any(
            _is_panel(own, keys + named, _SPARSE) or (not of_whom and _is_panel(own, keys, _NEARLY_ALL))
            for own in times
        ):
            return None
        every_day = len(days) == 1 and _is_each_day_once(cells, codes[:, days[0]], int((filled[rows[0] :] > 0).sum()))
        if every_day and not (personal or serials):
            return None
        of_people = (
            people or len(numeric) < 2 or any(vocabulary.ARRIVED.search(_plain(titles[column])) for column in days)
        )
        daily = days and (named or (of_people and _is_list(codes[:, days[0]], keys, options)))
        if not daily and not any(_varies(codes[:, column], keys) for column in personal):
            return None

    height, width = cells.codes.shape
    columns = [*bands_at(range(width), "nothing"), *bands_at(personal + unique, "private"), *bands_at(people, "values")]
    timed = [column for column in timed if column not in personal]
    arrivals = [one for one in timed if vocabulary.ARRIVED.search(_plain(titles[one]))]
    # Parties may arrive on only a few days of the month. A time of day is always on the same date.
    spread = {one: pd.unique(codes[np.isin(forms[rows, one], DATES), one]) for one in arrivals if one not in days}
    rivals = [one for one, own in spread.items() if len(np.unique(cells.periods[own])) > _DAYS_OF_THE_MONTH]
    arrival = _arrival([*days, *rivals] if days else timed, titles) or _arrival(arrivals, titles)
    if arrival and not cells.periods["year"][codes[:, arrival[0]]].any():
        arrival += _arrival([column for column in used if (forms[rows, column] == YEAR).all()], titles)
    top = [*bands_at(range(max(header, 0)), "title"), *bands_at([header] * (header >= 0), "names")]
    return TableLayout(
        (*top, *bands_at(range(header + 1, height), "values")),
        flattened([*columns, *bands_at(arrival, "periods")]),
        records="together",
    )


def as_records(draft: Draft) -> TableLayout | None:
    """A table as a list, if it has a column of people, and its rows fall on days that few names share."""
    frame, days = draft.frame, draft.counts[draft.forms == DATE].astype("datetime64[D]")
    people = _people(frame.value_columns, {column: frame.title(column) for column in frame.value_columns})
    if frame.time_rows or not people or len(np.unique(days - days.astype("datetime64[M]"))) < _DAYS_OF_THE_MONTH:
        return None
    if not draft.row_keys or _is_panel(
        [draft.counts[:, 0] - draft.counts.min()], [line.ids for line in draft.row_keys], _SPARSE
    ):
        return None
    # Monthly returns may be dated on any day, but come once a month from each sender.
    months = month_numbers(draft.counts[:, 0])
    are_parties = np.nanmedian(frame.cells.plain_values(frame.cells.codes[draft.rows, people[0]])) <= _LARGEST_PARTY
    if not are_parties and count_distinct([months - months.min(), draft.row_keys[0].ids]) == len(months):
        return None
    names = frame.table.at("columns", "names")
    table = frame.table.with_role("columns", frame.table.at("columns", "names", "values"), "nothing")
    table = table.with_role("columns", [one for one in names if _WHO.search(_plain(frame.title(one)))], "private")
    return replace(table.with_role("columns", people, "values"), records="together")


def _holds_days(cells: Cells, codes: Integers) -> bool:
    periods = cells.periods[pd.unique(codes)]
    dates, open_dates = periods[np.isin(periods["form"], (DATE, EVE))], periods[periods["form"] == THREE_NUMBERS]
    # In 01/02/2024, the day is the first number or the second.
    days = len(set(dates["day"])) + min(len(set(open_dates["year"])), len(set(open_dates["part"])))
    return days >= _DAYS_OF_THE_MONTH and len(periods) > 2 * len(set(dates[["year", "part"]].tolist()))


def _identifies(cells: Cells, title: str, rows: Integers, column: int) -> bool:
    """Whether most rows have a label of their own, or very many do under a title such as "Name"."""
    codes, titled = cells.codes[rows, column], bool(_WHO.search(_plain(title)))
    filled, distinct = np.count_nonzero(codes), len(pd.unique(codes[codes > 0]))
    if 2 * (cells.kinds[rows, column] == NUMBER).sum() > filled:
        numbers = cells.plain_values(codes[codes > 0])
        coded = titled or vocabulary.INDEX.fullmatch(_plain(title)) or vocabulary.BOOKED.fullmatch(_plain(title))
        return bool(coded and distinct > filled / 2 and not (numbers % 1).any())
    kind_of_thing = len(_plain(title).split()) > 1 and not _WHO.fullmatch(_plain(title).split()[0])
    full_names = distinct > filled / 4 and all(" " in text for text in cells.texts(codes[codes > 0][:_MANY_LABELS]))
    if ((titled and not kind_of_thing) or (full_names and distinct > 2 * _MANY_LABELS)) and distinct > _MANY_LABELS:
        return True
    return distinct > max(filled / 2, _MANY_LABELS / 2) and not cells.forms[rows, column].all()


def _numbers_bookings(cells: Cells, title: str, codes: Integers) -> bool:
    """A column called "Order" may number the orders, or count them."""
    steps = np.diff(cells.plain_values(pd.unique(codes[codes > 0])))
    return bool(vocabulary.BOOKED.fullmatch(_plain(title)) and (steps == 1).sum() > _NEARLY_ALL * len(steps))


def _is_each_day_once(cells: Cells, dates: Integers, rows: int) -> bool:
    """Bookings crowd on some days and skip others."""
    months = min(len(np.unique(own)) for own in month_counts(cells.periods[dates]))
    return len(pd.unique(dates)) == len(dates) > max(_NEARLY_ALL * rows, _DAYS_OPEN * months)


def _is_panel(periods: list[Integers], keys: list[Integers], least_share: float) -> bool:
    """A table of figures has one row at most for each period of each series, and has it for a good share of them."""
    rows, series = len(periods[0]), count_distinct(keys) if keys else 1
    return count_distinct(periods + keys) > (1 - _REPEATED) * rows > least_share * series * count_distinct(periods)


def _is_list(days: Integers, keys: list[Integers], options: ReadOptions) -> bool:
    """Whether rows repeat a day and its labels, or fill few of the places that those make."""
    return not options.duplicates and not _is_panel([days], keys, _SPARSE if len(keys) > 1 else _REPEATED)


def _varies(codes: Integers, keys: list[Integers]) -> bool:
    """A hotel's own telephone number is the same in each of its rows."""
    return count_distinct([codes, *keys]) > 2 * (int(group(keys, len(codes)).max()) + 1)


def _people(numeric: list[int], titles: dict[int, str]) -> list[int]:
    """The column of people or, failing that, those of adults and children, or else a ticket's quantity."""
    plain = {column: title for column in numeric if not _NOT_PEOPLE.search(title := _plain(titles[column]))}
    ages = [column for column, title in plain.items() if _AGES.search(title)]
    people = [column for column, title in plain.items() if _PEOPLE.search(title) and column not in ages]
    return people[:1] or ages or [column for column, title in plain.items() if _QUANTITY.fullmatch(title)][:1]


def _arrival(dates: list[int], titles: dict[int, str]) -> list[int]:
    """The column of the dates of arrival or travel, or none if that is unclear."""
    plain = {column: _plain(titles[column]) for column in dates}
    arrivals = [column for column in dates if vocabulary.ARRIVED.search(plain[column])]
    arrivals = [column for column in arrivals if not vocabulary.BOOKED.search(plain[column])]
    others = [
        column
        for column in dates
        if not vocabulary.BOOKED.search(plain[column]) and not vocabulary.LEFT.search(plain[column])
    ]
    return next((found for found in (arrivals, others) if len(found) == 1), [])
