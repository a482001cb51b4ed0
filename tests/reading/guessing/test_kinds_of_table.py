"""Variations on the kinds of table that were once misread. A slash between spaces ends a row."""

import pandas as pd
import pytest
from babel.dates import get_month_names

from forecasting.errors import InputError
from forecasting.reading import read
from forecasting.reading.month_names import month_meanings
from forecasting.reading.vocabulary import folded

NORTH, SOUTH = ("2024-01", 110, 120, 135, 140), ("2024-01", 210, 225, 230, 245)
BOTH = {"North": NORTH, "South": SOUTH}
BODY = "North,110,120,135,140 / South,210,225,230,245"
MONTHS = "Jan 2024,Feb 2024,Mar 2024,Apr 2024"
APART = {"Inbound / North": NORTH, "Outbound / North": SOUTH}
GROUPS = {"Guests / North": NORTH, "Guests / South": SOUTH, "Nights / North": SOUTH, "Nights / South": NORTH}
TWO_YEARS = {"North": ("2023-01", 11, 12, 13, *[None] * 9, 21, 22, 23)}

TABLES = {
    "a remark on the last month": (f"area,2024-01,2024-02,2024-03,2024-04 (subject to change) / {BODY}", BOTH),
    "a remark on the first month": (f"area,Jan 2024 new method,Feb 2024,Mar 2024,Apr 2024 / {BODY}", BOTH),
    "two remarks that differ": (
        f"area,2024M01,2024M02,2024M03 angka sementara,2024M04 sangat sementara / {BODY}",
        BOTH,
    ),
    "the same remark twice": (f"area,2024-01,2024-02,2024-03 flash figure,2024-04 flash figure / {BODY}", BOTH),
    "a remark on a bare month": (f"2024,Jan,Feb,Mar,Apr (Easter) / {BODY}", BOTH),
    "a remark down the side": (
        "month,North / Jan 2024,110 / Feb 2024 (leap year),120 / Mar 2024,135 / Apr 2024 - not yet audited,140",
        {"North": NORTH},
    ),
    "a year and a month apart in one heading": (
        "area," + ",".join(f"{month};guests;2024;[persons]" for month in ("Jan", "Feb", "Mar", "Apr")) + f" / {BODY}",
        BOTH,
    ),
    "a period in the midst of its heading": (
        "area,Guests 2024 (000) Jan,Guests 2024 (000) Feb,Guests 2024 (000) Mar,Guests 2024 (000) Apr / " + BODY,
        BOTH,
    ),
    "an average that is a month in Slovene": (
        "North / ,Jan,Feb,Mar,Apr / 2024,110,120,135,140 / 2023,,,,5 / Avg,110,120,135,72",
        {"North": ("2023-04", 5, *[None] * 8, *NORTH[1:])},
    ),
    "August in Slovene": ("2024,maj,jun,jul,avg / North,110,120,135,140", {"North": ("2024-05", *NORTH[1:])}),
    "a word in the title that is a month in Indonesian": (
        "Nombre des visiteurs par gare en mars 2024 / area,n / North,110 / South,210",
        {"North": ("2024-03", 110), "South": ("2024-03", 210)},
    ),
    "seasons, of which only some span two years": (
        "North / month,Winter 2022/23,Summer 2023,Winter 2023/24,Summer 2024 / "
        "Dec,1,,5, / Jan,2,,6, / Feb,,3,,7 / Mar,,4,,8",
        {"North": ("2022-12", 1, 2, 3, 4, *[None] * 8, 5, 6, 7, 8)},
    ),
    "values before their names": (
        "March 2024,, / ,, / This month,,Year to date / 110,North,365 / 210,South,665",
        {"North": ("2024-03", 110), "South": ("2024-03", 210)},
    ),
    "ranks before the names": (
        "March 2024,,, / ,,, / Now,Before,area,n / 1,3,South,210 / 2,1,North,110",
        {"North": ("2024-03", 110), "South": ("2024-03", 210)},
    ),
    "a ranking under each month": (
        "Rank,Jan 2024,,Feb 2024, / ,Market,n,Market,n / 1,South,210,North,320 / 2,North,110,South,225",
        {"North": ("2024-01", 110, 320), "South": SOUTH[:3]},
    ),
    "one month's list in two halves": (
        "March 2024,,, / area,n,area,n / North,110,East,5 / South,210,West,7",
        {name: ("2024-03", n) for name, n in {"North": 110, "South": 210, "East": 5, "West": 7}.items()},
    ),
    "quarters by Roman months, over numbered columns": (
        "area,2024,,, / ,I–III,IV–VI,VII–IX,X–XII / A,1,2,3,4 / North . . . . . .,110,120,135,140",
        {"North": ("2024-Q1", *NORTH[1:])},
    ),
    "the first three quarters are not the first": (
        "area,I 2024,II 2024,III 2024,I-III 2024 / North,110,120,135,365",
        {"North": ("2024-Q1", *NORTH[1:4])},
    ),
    "a target is no remark": (f"area,{MONTHS},May 2024 target / North,110,120,135,140,999", {"North": NORTH}),
    "part of a year is no remark": ("area,2021,2022,2023,2024 (Jan-May) / North,5,6,7,2", {"North": ("2021", 5, 6, 7)}),
    "named in the corner, with no gap": (
        f"Inbound,{MONTHS} / North,110,120,135,140 / Outbound,{MONTHS} / North,210,225,230,245",
        APART,
    ),
    "named in the corner, under one title": (
        f"Trips /  / Inbound,{MONTHS} / North,110,120,135,140 /  / Outbound,{MONTHS} / North,210,225,230,245",
        APART,
    ),
    "named in the corner of a tall header": (
        "Inbound,2024,,, / ,Jan,Feb,Mar,Apr / North,110,120,135,140 /  / Outbound,2024,,, / ,Jan,Feb,Mar,Apr / "
        "North,210,225,230,245",
        APART,
    ),
    "named in the corner, with notes between": (
        f"Inbound,{MONTHS} / North,110,120,135,140 / Source: survey /  / Outbound,{MONTHS} / North,210,225,230,245",
        APART,
    ),
    "named in the corner, periods down": (
        "Inbound,North / 2024-01,110 / 2024-02,120 / 2024-03,135 / 2024-04,140 /  / "
        "Outbound,North / 2024-01,210 / 2024-02,225 / 2024-03,230 / 2024-04,245",
        APART,
    ),
    "named in the corner, side by side": (
        f"Inbound,{MONTHS},,Outbound,{MONTHS} / North,110,120,135,140,,North,210,225,230,245",
        APART,
    ),
    "named in the corner of grids": (
        "North,Jan,Feb,Mar,Apr / 2024,110,120,135,140 / 2023,,,,5 /  / South,Jan,Feb,Mar,Apr / "
        "2024,210,225,230,245 / 2023,,,,5",
        {"North": ("2023-04", 5, *[None] * 8, *NORTH[1:]), "South": ("2023-04", 5, *[None] * 8, *SOUTH[1:])},
    ),
    **{
        f"{title!r} before the months": (
            f"Lodging 2024 / area,{title},Jan,Feb,Mar,Apr / Guests / North,505,110,120,135,140 / "
            "South,910,210,225,230,245 / Nights / North,910,210,225,230,245 / South,505,110,120,135,140",
            GROUPS,
        )
        for title in ("Total", "Yhteensä", "Kokku", "", "2024")
    },
    "years under months in two languages": (
        ",Januar,Februar,März,Januar,Februar,März / ,Jan,Feb,Mar,Jan,Feb,Mar / ,2023,2023,2023,2024,2024,2024 / "
        "North,11,12,13,21,22,23",
        TWO_YEARS,
    ),
    "years under months, beside a title": (
        ",Jan,Feb,Mar,Jan,Feb,Mar / Country,2023,2023,2023,2024,2024,2024 / North,11,12,13,21,22,23",
        TWO_YEARS,
    ),
    "years under months, written once": (
        ",Jan,Feb,Mar,Jan,Feb,Mar / ,2023,,,2024,, / North,11,12,13,21,22,23",
        TWO_YEARS,
    ),
    "years under months, with changes": (
        ",Jan,Feb,Mar,Jan,Feb,Mar,Jan,Feb,Mar / ,2023,2023,2023,2024,2024,2024,% change,% change,% change / "
        "North,11,12,13,21,22,23,90.9,83.3,76.9",
        TWO_YEARS,
    ),
    "years centred over their months": (
        ",,2023,,,2024, / ,Jan,Feb,Mar,Jan,Feb,Mar / North,11,12,13,21,22,23",
        TWO_YEARS,
    ),
    "two years under each month": (
        "area,Jan,,Feb,,Mar, / ,2023,2024,2023,2024,2023,2024 / North,11,21,12,22,13,23",
        TWO_YEARS,
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_table(name, read_text, contents):
    rows, expected = TABLES[name]
    assert contents(read_text(rows.replace(" / ", "\n"))) == expected


@pytest.mark.parametrize("title", [[], [["Beds by district"]], [["Beds, 2024"]]])
@pytest.mark.parametrize("names", [("2.44", "2.45", "2.46"), ("3.13", "3.14", "4.15"), ("1-21", "1-22", "1-23")])
def test_tables_numbers_are_no_months(names, title, workbook, contents):
    lists = {name: [*title, ["area", "n"], ["North", 7 + len(name)], ["South", 9]] for name in names[1:]}
    months = [["area", *MONTHS.split(",")], ["North", *NORTH[1:]], ["South", *SOUTH[1:]]]
    assert contents(read(workbook({names[0]: months} | lists))) == BOTH


@pytest.mark.parametrize("form", ["{}.24", "0{}-24", "24.0{}"])
def test_sheets_numbered_by_month_still_are(form, workbook, contents):
    book = {
        form.format(month): [["area", "n"], ["North", NORTH[month]], ["South", SOUTH[month]]] for month in range(1, 5)
    }
    assert contents(read(workbook(book))) == BOTH


@pytest.mark.parametrize("titles", [("Venue", "Kind"), ("Museum", "Type")])
@pytest.mark.parametrize("order", [1, -1])
def test_an_archive_takes_the_keys_that_it_lacks(order, titles, workbook, contents):
    current = [
        ["Owner", "Venue", "Kind", "2024-01", "2024-02"],
        ["City", "Hall", "Site", 3, 4],
        ["State", "Mill", "Site", 7, 8],
    ]
    archive = [
        [*titles, "2023-11", "2023-12"],
        ["HALL", "Site", 1, 2],
        ["Mill", "Site", 5, 6],
        ["Old Inn", "Site", 9, 9],
    ]
    found = contents(read(workbook(dict([("Current", current), ("Archive", archive)][::order]))))
    assert found == {
        "City / Hall / Site": ("2023-11", 1, 2, 3, 4),
        "State / Mill / Site": ("2023-11", 5, 6, 7, 8),
        "Old Inn / Site": ("2023-11", 9, 9),
    }


def test_a_total_for_other_years_is_not_given_one_part_s_name(workbook):
    current = [["Venue", "Ticket", "2024-01", "2024-02"], ["Hall", "Adult", 3, 4], ["Hall", "Child", 7, 8]]
    archive = [["Venue", "2023-11", "2023-12"], ["Hall", 11, 12]]
    assert read(workbook({"Current": current, "Archive": archive})).dataset.names == (
        "Hall / Adult",
        "Hall / Child",
        "Hall",
    )


@pytest.mark.parametrize("skipped", [(3, 17), range(2, 31, 2), (1, 2, 3, 9, 10, 11, 12, 20, 21, 22, 28, 29, 30, 31)])
def test_a_daily_log_that_skips_days_is_added_up(skipped, read_text):
    days = pd.Series(range(1, 167), pd.date_range("2024-01-01", "2024-06-14"))
    days = days[~days.index.day.isin(skipped)]
    reading = read_text(days.rename("guests").to_csv(index_label="date"), aggregate="sum")
    assert reading.dataset.values[0].tolist() == days.resample("MS").sum().tolist()[:-1]
    assert "values.absent_days" in [warning.code for warning in reading.warnings]


def test_a_day_that_is_missing_once_leaves_its_month_out(read_text, contents):
    days = pd.Series(1, pd.date_range("2024-01-01", "2024-04-30")).drop("2024-02-10")
    reading = read_text(days.rename("n").to_csv(index_label="date"), aggregate="sum")
    assert contents(reading) == {"n": ("2024-01", 31, None, 31, 30)}


@pytest.mark.parametrize("second", ["March 2024", "April 2023"])
def test_columns_for_different_periods_are_not_all_dated_by_the_first(second, read_text):
    with pytest.raises(InputError, match="No periods were found"):
        read_text(f"area,Guests March 2023,Nights {second}\nNorth,5,6\nSouth,7,8")


def test_month_names_are_those_that_babel_gives():
    for language in ("id", "de_AT", "nb", "el", "ru", "sr_Latn"):
        for context in ("format", "stand-alone"):
            for month, name in get_month_names("wide", context, language).items():
                assert month in month_meanings()[folded(name)].values()
