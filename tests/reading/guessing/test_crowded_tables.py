"""Tables whose cells hold several things, or whose names or periods stand where others have values."""

import calendar
import io
import random

import pandas as pd
import pytest
import xlsxwriter

from forecasting.errors import InputError
from forecasting.reading import Mark, Source, corrected, read
from forecasting.reading.previews import VALUE

NORTH, SOUTH = ("2024-01", 110, 120, 135), ("2024-01", 210, 225, 230)
BOTH = {"North": NORTH, "South": SOUTH}
SIX = {"2024-01": 488, "2024-02": 479, "2024-03": 644, "2024-04": 627, "2024-05": 759, "2024-06": 894}

TABLES = {
    "two figures a cell, named in the title": (
        [
            "Visitors (adults / children)",
            "Month,2023,2024",
            "Jan,488 / 15,421 / 5",
            "Feb,479 / 18,476 / 6",
            "Mar,6 / 7,5 / 8",
        ],
        {
            "adults": ("2023-01", 488, 479, 6, *[None] * 9, 421, 476, 5),
            "children": ("2023-01", 15, 18, 7, *[None] * 9, 5, 6, 8),
        },
    ),
    "a word after each figure": (
        ["month,Nights", *(f"{month},{n} nuits" for month, n in SIX.items())],
        {"Nights (nuits)": ("2024-01", *SIX.values())},
    ),
    "a word after each figure, under years": (
        ["Month,2023,2024", "Jan,488 nights,110 nights", "Feb,479 nights,120 nights", "Mar,644 nights,135 nights"],
        {"nights": ("2023-01", 488, 479, 644, *[None] * 9, *NORTH[1:])},
    ),
    "a name before each figure, in any order": (
        ["2024-01,North: 110,South: 210", "2024-02,South: 225,North: 120", "2024-03,North: 135,South: 230"],
        BOTH,
    ),
    "lines of figures beside lines of names": (
        ["month,area,n", *(f'2024-0{n},"North\nSouth","{NORTH[n]}\n{SOUTH[n]}"' for n in (1, 2, 3))]
        + [f'2024-0{n},"North\nSouth","{n}\n{n * n}"' for n in (4, 5, 6)],
        {"North": (*NORTH, 4, 5, 6), "South": (*SOUTH, 16, 25, 36)},
    ),
    "labels with numbers in them stay whole": (
        ["month,class,n", *(f"{month},{stars} star,{n + stars}" for month, n in SIX.items() for stars in range(1, 7))],
        {f"{stars} star": ("2024-01", *(n + stars for n in SIX.values())) for stars in range(1, 7)},
    ),
    "a change in brackets is no decimal mark": (
        ["month,n", '2024-01,"255,527 (+6.7%)"', '2024-02,"302,011 (-1.6%)"', '2024-03,"398,664 (+2.4%)"'],
        {"n": ("2024-01", 255_527, 302_011, 398_664)},
    ),
    "tens of thousands": (
        ["month,n", "2024-01,7300人次", "2024-02,1.03万人次", "2024-03,approx 9000"],
        {"n": ("2024-01", 7300, 10_300, 9000)},
    ),
    "a ranking with a total": (
        [
            "month,1st,n,2nd,n,All",
            "2024-01,South,210,North,110,7",
            "2024-02,North,120,South,225,9",
            "2024-03,South,230,North,135,8",
        ],
        BOTH | {"All": ("2024-01", 7, 9, 8)},
    ),
    "a name after each value": (
        [
            "month,n,who,n,who",
            "2024-01,210,South,110,North",
            "2024-02,120,North,225,South",
            "2024-03,230,South,135,North",
        ],
        BOTH,
    ),
    "flags beside values are no names": (
        [
            "month,North,flag,South,flag",
            "2024-01,110,final,210,final",
            "2024-02,120,final,225,revised",
            "2024-03,135,revised,230,revised",
        ],
        BOTH,
    ),
    "a ranking under each month": (
        ["Jan 2024,,Feb 2024,,Mar 2024,", "South,210,North,120,South,230", "North,110,South,225,North,135"],
        BOTH,
    ),
    "the months of each quarter": (
        ["year,quarter,1st month,2nd month,3rd month,Total", "2023,Q3,1,5,2,8", "2023,Q4,4,9,3,16", "2024,Q1,7,6,8,21"],
        {"value": ("2023-07", 1, 5, 2, 4, 9, 3, 7, 6, 8)},
    ),
    "a name and a month in one label": (
        [
            "what,2024",
            *(
                f"{name} {month},{own[n]}"
                for n, month in enumerate(("January", "February", "March"), 1)
                for name, own in BOTH.items()
            ),
        ],
        BOTH,
    ),
    "initials, and a caption under each table": (
        [",J,F,M,A,M", "2023,1,5,2,4,9", "2024,3,7", "North", "", ",J,F,M,A,M", "2023,6,2,8,1,5", "2024,9,4", "South"],
        {
            "North": ("2023-01", 1, 5, 2, 4, 9, *[None] * 7, 3, 7),
            "South": ("2023-01", 6, 2, 8, 1, 5, *[None] * 7, 9, 4),
        },
    ),
    "a month's own figure over its parts": (
        [
            "what,n",
            *(row for n in (1, 2, 3) for row in (f"2024-0{n},{SOUTH[n]}", f"children,{n}", f"groups,{n * n + 3}")),
        ],
        {"Total": SOUTH, "children": ("2024-01", 1, 2, 3), "groups": ("2024-01", 4, 7, 12)},
    ),
    "a staircase of labels beside codes": (
        [
            "code,,,,2024-01,2024-02,2024-03",
            *("8-0,North,,", "8-1,,Arrivals,", "8-2,,,All,110,120,135"),
            *("9-0,South,,", "9-1,,Arrivals,", "9-2,,,All,210,225,230"),
        ],
        {"North / 8-2 / All": NORTH, "South / 9-2 / All": SOUTH},
    ),
    "a year in each table's titles": (
        [
            "from,Guests 2023,,from,Guests 2024",
            "2023-10-01,5,,2024-01-01,110",
            "2023-11-01,2,,2024-02-01,120",
            "2023-12-01,7,,2024-03-01,135",
        ],
        {"Guests": ("2023-10", 5, 2, 7, *NORTH[1:])},
    ),
    "years over the totals after the months": (
        [",2023,,2024,,,Year to date,", ",Nov,Dec,Jan,Feb,Mar,2023,2024", "North,5,2,110,120,135,90,365"],
        {"North": ("2023-11", 5, 2, *NORTH[1:])},
    ),
    "each month beside its value": (
        ["quarter,month,n,month,n,month,n,Total", "2023 Q4,Oct,1,Nov,5,Dec,2,8", "2024 Q1,Jan,110,Feb,120,Mar,135,365"],
        {"n": ("2023-10", 1, 5, 2, *NORTH[1:])},
    ),
    "quarters by their last days, over their years": (
        [',"September 30,","June 30,","March 31,","December 31,"', ",2024,2024,2024,2023", "North,7,2,5,1"],
        {"North": ("2023-Q4", 1, 5, 2, 7)},
    ),
    "a name and a year in one label": (
        [
            "what,Jan,Feb,Mar",
            "North 2023,1,5,2",
            "North 2024,110,120,135",
            "South 2023,7,4,9",
            "South 2024,210,225,230",
        ],
        {
            "North": ("2023-01", 1, 5, 2, *[None] * 9, *NORTH[1:]),
            "South": ("2023-01", 7, 4, 9, *[None] * 9, *SOUTH[1:]),
        },
    ),
    "a sum that is worked in its cell": (
        [
            "month,Guests (North + South = all)",
            *(f"2024-0{n},{NORTH[n]} + {SOUTH[n]} = {NORTH[n] + SOUTH[n]}" for n in (1, 2, 3)),
        ],
        {"Guests North": NORTH, "Guests South": SOUTH, "Guests all": ("2024-01", 320, 345, 365)},
    ),
    "tens of thousands and the rest": (
        ["month,n", "2024-01,26万9327人", "2024-02,38万699人", "**2024-03**,7300人"],
        {"n": ("2024-01", 269_327, 380_699, 7300)},
    ),
    "each year folded on two lines": (
        [
            "year,Jan,Feb,Mar,Apr,May,Jun",
            ",Jul,Aug,Sep,Oct,Nov,Dec",
            "2023,1,5,2,7,4,9",
            ",3,8,6,11,15,12",
            "2024,110,120,135",
        ],
        {"value": ("2023-01", 1, 5, 2, 7, 4, 9, 3, 8, 6, 11, 15, 12, *NORTH[1:])},
    ),
    "a financial year so far beside January": (
        ["airport,January 2024,January 2023,2023-24,2022-23", "North,110,7,900,800"],
        {"North": ("2023-01", 7, *[None] * 11, 110)},
    ),
    "quarters as fourths": (
        ["분기,n", "2023년 3/4분기,5", "2023년 4/4분기,2", "2024년 1/4분기,7"],
        {"n": ("2023-Q3", 5, 2, 7)},
    ),
    "a header that comes again in another order": (
        ["Nights 2023,North,South", "Nov,1,5", "Dec,4,2", "Nights 2024,South,North", "Jan,210,110", "Feb,225,120"],
        {"North": ("2023-11", 1, 4, 110, 120), "South": ("2023-11", 5, 2, 210, 225)},
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_table(name, read_text, contents):
    rows, expected = TABLES[name]
    assert contents(read_text("\n".join(rows))) == expected


def listed(header, row, periods=tuple(SIX)):
    """A table with a row for each period, or several if `row` has line breaks. It may use `n`, which varies."""
    return "\n".join(
        [header, *(row.format(at, n=37 * place**2 % 89 + 110, place=place) for place, at in enumerate(periods))]
    )


def by_years(*labels):
    return "\n".join(
        ["name,2021,2022,2023", *(f"{one},{n + 7},{n * n + 3},{20 - n}" for n, one in enumerate(labels))]
    ), list(labels)


LOOKALIKES = {
    "terminals": by_years("Terminal T1", "Terminal T2", "Terminal T3", "Terminal T4"),
    "festivals": by_years("Carnival (February)", "Jazz (May)", "Wine Fair (August)", "Lights (November)"),
    "questions": by_years("Q1 Comfort", "Q2 Food", "Q3 Service", "Q4 Price"),
    "report numbers": (listed("month,Report,Guests", "{},10{place}/2024,{n}"), ["Guests"]),
    "rooms": (listed("month,Rooms,Guests", "{0},100/101,{n}\n{0},102/103,3{n}"), ["100/101", "102/103"]),
    "classes": (listed("month,Class,Guests", "{0},3 star,{n} persons\n{0},4 star,3{n} persons"), ["3 star", "4 star"]),
    "who counted": (
        "month,Morning,By,Evening,By\n"
        + "\n".join(f"{at},{n},{('Ann,7,Bo', 'Bo,9,Ann')[n % 2]}" for at, n in SIX.items()),
        ["Morning", "Evening"],
    ),
    "a sample's size": (listed("month,N,Guests,Last year", "{},1{n},{n},3{place}{n}"), ["N", "Guests", "Last year"]),
    "a title that lists the figures": (listed("month,Adults / children", "{},{n} / 2{place}"), ["Adults", "children"]),
    "footnotes under named tables": (
        f"{listed('Bali,Guests', '{},{n}')}\nWithout cruises\n\n{listed('Java,Guests', '{},3{n}')}\nWith Jakarta",
        ["Bali / Guests", "Java / Guests"],
    ),
}


@pytest.mark.parametrize("name", LOOKALIKES)
def test_labels_that_only_look_crowded_are_left_alone(name, read_text):
    text, names = LOOKALIKES[name]
    assert list(read_text(text).dataset.names) == names


def test_a_word_after_each_figure_is_its_unit(read_text):
    assert read_text(listed("month,Arrivals", "{},2.{n} millions")).dataset.measures[0].unit == "millions"


def test_small_counts_under_a_day_are_no_months(read_text, contents):
    header = ["Rooms, January 2024", "," + ",".join(("LMMGVSD" * 5)[:31]), "Room," + ",".join(map(str, range(1, 32)))]
    rooms = [f"{name}," + ",".join([str(count)] * 31) for name, count in zip("ABCD", (1, 2, 3, 4), strict=True)]
    found = contents(read_text("\n".join([*header, *(f"Room {one}" for one in rooms)]), aggregate="sum"))
    assert [own[1] for own in found.values()] == [31, 62, 93, 124]


def test_the_values_of_a_table_about_one_quarter_are_shown_as_values(read_text):
    (shown,) = read_text("First quarter of 2024\narea,n\nNorth,110\nSouth,210").previews
    assert shown.roles[2:, 1].tolist() == [VALUE, VALUE]


def test_values_above_the_periods_are_not_dropped_in_silence(read_text):
    rows = ["North", "month", "South"], [SIX.values(), SIX, range(11, 17)]
    text = "\n".join(",".join(map(str, (name, *own))) for name, own in zip(*rows, strict=True))
    assert "layout.numbers_outside" in [warning.code for warning in read_text(text).warnings]


def test_a_month_that_was_set_aside_is_not_taken_to_be_shut(workbook):
    def sheet(month):
        figures = ["1.250", "2.500"] if month.month == 1 else [900 + month.month, 700 + month.year % 9]
        return [["area", str(month)], *zip(("North", "South"), figures, strict=True)]

    reading = read(workbook({str(month): sheet(month) for month in pd.period_range("2021-02", "2024-06", freq="M")}))
    assert "values.in_doubt" in [warning.code for warning in reading.warnings]
    assert not (reading.dataset.values == 0).any()


def test_gappy_monthly_returns_are_no_records(read_text):
    chance, hotels = random.Random(1), ("Alila", "Bumi", "Cempaka", "Dewi", "Eka", "Fajar")
    returns = [
        (month, hotel)
        for month in pd.period_range("2022-01", "2023-12", freq="M")
        for hotel in hotels
        if chance.random() < 0.4
    ]
    rows = [f"{month}-{chance.randint(1, 28):02},{hotel},{chance.randint(100, 999)}" for month, hotel in returns]
    assert set(read_text("\n".join(["Date,Hotel,Guests", *rows])).dataset.names) == set(hotels)


def test_regular_guests_are_no_series(read_text):
    chance, names = (
        random.Random(2),
        [f"{first} Zed" for first in ("Anna", "Bob", "Carla", "Dirk", "Eva", "Femi", "Gus", "Hana")],
    )
    stays = [(month, name) for month in range(1, 13) for name in chance.sample(names, 3)]
    rows = sorted(f"2023-{month:02}-{chance.randint(1, 28):02},{name},{chance.randint(1, 6)}" for month, name in stays)
    reading = read_text("\n".join(["Date,Guest,Guests", *rows]))
    assert reading.dataset.names == ("Guests",)
    assert "Zed" not in str((reading.notes, reading.warnings, reading.previews[0].cells))


def test_a_list_keeps_its_filter_and_its_secrets_when_a_column_is_split(contents):
    days = [(n, f"2024-{1 + n // 28:02}-{1 + n % 28:02}") for n in range(56)]
    rows = (
        f"{day},g{n}@example.org,{n + 1} Mill Street,{'OK' if n % 2 else 'Void'},{1 + n % 3} adults" for n, day in days
    )
    source = Source("stays.csv", "\n".join(["Arrival,E-mail,Address,Status,Party", *rows]).encode())
    options = corrected(Mark("nothing", 1, 3, namesakes=True), source)
    reading = read(source, options=corrected(Mark("values", column=4), source, options=options))
    sums = [sum(1 + n % 3 for n in range(first + 1, first + 28, 2)) for first in (0, 28)]
    assert contents(reading) == {"Party (adults)": ("2024-01", *sums)}
    assert "Mill" not in str(reading.previews[0].cells) + reading.layout.to_json().decode()


def test_a_value_that_is_merged_over_two_months_is_neither_s(contents):
    with xlsxwriter.Workbook(target := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Year", "Jan", "Feb", "Mar", "Apr"])
        sheet.write_row(1, 0, [2024, 110, None, None, 150])
        sheet.merge_range("C2:D2", 255)
    reading = read(Source("ferry.xlsx", target.getvalue()))
    assert contents(reading) == {"value": ("2024-01", 110, None, None, 150)}
    assert "such as C2" in reading.warnings[0]


CALLS = [
    (month, day, 100 * month + place)
    for month in range(1, 7)
    for place, day in enumerate((month, 9, 9, 12, 15, 20 + month, 28))
]


@pytest.mark.parametrize(("title", "options"), [("Passengers", {}), ("n", {"aggregate": "sum", "duplicates": "sum"})])
def test_calls_under_their_months_are_added_up(title, options, read_text, contents):
    rows = [f"Day,{'Ship,' * (not options)}{title}"]
    for place, (month, day, people) in enumerate(CALLS):
        rows += [f"{calendar.month_name[month]} 2024"] * (place % 7 == 0)
        rows.append(f"{day},{f'Ship {chr(65 + place * place % 11)},' * (not options)}{people}")
    expected = [sum(people for own, _, people in CALLS if own == month) for month in range(1, 7)]
    assert contents(read_text("\n".join(rows), **options)) == {title: ("2024-01", *expected)}


def test_any_figures_come_out_of_their_cells_as_they_went_in(contents):
    for seed in range(20):
        chance = random.Random(seed)
        between, count = chance.choice([" / ", "|", " + ", "; ", " and ", "\n", ", "]), chance.randint(2, 4)
        figures = [[chance.randint(2200, 99_999) for _ in range(7)] for _ in range(count)]
        cells = (between.join(map(str, own)) for own in zip(*figures, strict=True))
        source = Source(
            "table.csv", "\n".join(["month,n", *(f'2024-0{n},"{text}"' for n, text in enumerate(cells, 1))]).encode()
        )
        try:
            reading = read(source)
        except InputError:
            reading = read(source, options=corrected(Mark("values", column=1), source))
        assert [list(own[1:]) for own in contents(reading).values()] == figures, seed
