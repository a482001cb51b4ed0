"""Tables that are misread or refused, each mended by pointing; and the layout that results, on next month's file."""

import contextlib
import os
import random

import numpy as np
import pytest

from forecasting.errors import InputError
from forecasting.export.project import open_project, project_bytes
from forecasting.reading import Layout, Mark, Question, ReadOptions, Source, corrected, preview, read
from forecasting.reading.previews import DOUBT, VALUE
from forecasting.reading.table_layout import Band, SheetLayout, TableLayout
from forecasting.workspace import Data, Workspace
from forecasting.workspace.new_data import read_newer
from tests.reading.layout.test_layouts import LAYOUTS

ROUNDS = int(os.environ.get("MUSIM_READING_ROUNDS", "20"))
NORTH, SOUTH = ("2024-01", 110, 120, 135), ("2024-01", 210, 225, 230)
BOTH = {"North": NORTH, "South": SOUTH}
MONTHS = "2024-01,2024-02,2024-03"
BODY = "North,110,120,135 / South,210,225,230"
MAORI = "Kohitatea Huitanguru Poutu Paenga Haratua Pipiri Hongongoi Hereturi Mahuru Whiringa Rangi Hakihea".split()  # noqa: SIM905


def file(rows, name="table.csv"):
    """A slash between spaces ends a row."""
    return Source(name, rows.replace(" / ", "\n").encode())


def row(number, role, **more):
    return Mark(role, row=number - 1, **more)


def column(letter, role, **more):
    return Mark(role, column=ord(letter) - ord("A"), **more)


def cell(name, role, **more):
    return Mark(role, int(name[1:]) - 1, ord(name[0]) - ord("A"), **more)


def after(marks, *sources):
    options = ReadOptions()
    for mark in marks:
        options = corrected(mark, *sources, options=options)
    return options


MENDED = {
    "a column of plans": (
        "month,North,Plan / 2024-01,110,7 / 2024-02,120,8 / 2024-03,135,3",
        [column("C", "nothing")],
        {"North": NORTH},
    ),
    "a row of plans": (f"area,{MONTHS} / {BODY} / Plan,1,5,3", [row(4, "nothing")], BOTH),
    "one bad cell": (f"area,{MONTHS} / {BODY}", [cell("D2", "nothing")], BOTH | {"North": NORTH[:3]}),
    "the wrong dates": (
        "month,stay,n / 2020-05,2024-01,110 / 2020-06,2024-02,120 / 2020-07,2024-03,135",
        [column("B", "periods")],
        {"n": NORTH},
    ),
    "months in an unknown language": (
        f"Tau,{','.join(MAORI)} / 2023,{','.join(map(str, range(101, 113)))} / 2024,5,6",
        [row(1, "periods")],
        {"value": ("2023-01", *range(101, 113), 5, 6)},
    ),
    "coded months": (
        "Guests 2024 / area,P01,P02,P03 / " + BODY,
        [row(2, "periods")],
        BOTH,
    ),
    "coded quarters": ("2024,R1,R2,R3,R4 / North,1,5,2,4", [row(1, "periods")], {"North": ("2024-Q1", 1, 5, 2, 4)}),
    "four coded months": (
        "2024,R1,R2,R3,R4 / North,1,5,2,4",
        [row(1, "periods", quarters=False)],
        {"North": ("2024-01", 1, 5, 2, 4)},
    ),
    "coded years and months": (
        "a,b,area,n / S24,x1,North,110 / S24,x2,North,120 / S24,x3,North,135 / S24,x1,South,210 / S24,x2,South,225 / "
        "S24,x3,South,230",
        [column("A", "years"), column("B", "periods")],
        BOTH,
    ),
    "years in a sentence": (
        "area,Jan,Feb,Mar / Season of 2023 / North,1,2,3 / Season of 2024 / North,4,5,6",
        [cell("A2", "years")],
        {"North": ("2023-01", 1, 2, 3, *[None] * 9, 4, 5, 6)},
    ),
    "the year under the table": (f"area,Jan,Feb,Mar / {BODY} /  / Figures for 2024", [cell("A5", "years")], BOTH),
    "periods under the table": (f"{BODY} / ,{MONTHS}", [row(3, "periods")], BOTH),
    "names under the table": (
        "2024-01,110,210 / 2024-02,120,225 / 2024-03,135,230 / ,North,South",
        [row(4, "names")],
        BOTH,
    ),
    "a second table beside the first": (
        "a,North,b,South / 2024-01,110,2023-01,5 / 2024-02,120,2023-02,7 / 2024-03,135,2023-03,6",
        [column("C", "periods")],
        {"North": NORTH, "South": ("2023-01", 5, 7, 6)},
    ),
    "a code that names the series": (
        "month,gate,n / 2024-01,7,110 / 2024-02,7,120 / 2024-03,7,135",
        [cell("B3", "names")],
        {"7": NORTH},
    ),
    "names that are too long": (
        f"area,about,{MONTHS} / North,up there,110,120,135 / South,down here,210,225,230",
        [column("B", "nothing")],
        BOTH,
    ),
    "a subtotal that heads its rows": (
        f"area,{MONTHS} / Hotels,1,1,1 / North,110,120,135 / Camps,2,2,2 / North,210,225,230",
        [row(2, "names"), row(4, "names")],
        {"Hotels / North": NORTH, "Camps / North": SOUTH},
    ),
    "a rate that is wanted": (
        f"area,{MONTHS} / North,110,120,135 / % change,7,2,9",
        [row(3, "values")],
        {"North": NORTH, "% change": ("2024-01", 7, 2, 9)},
    ),
    "a row that holds the year": (
        "year,month,n / 2024,Jan,999 / ,Feb,120 / ,Mar,135",
        [row(2, "nothing")],
        {"n": ("2024-02", 120, 135)},
    ),
    "indentation that means nothing": (
        f"area,{MONTHS} / North,110,120,135 /    South,210,225,230",
        [column("A", "names", nested=False)],
        BOTH,
    ),
    "numbers between the header and the values": (
        f"area,{MONTHS} / weight,0.5,0.7,0.2 / days,31,29,31 / {BODY}",
        [cell("B4", "values")],
        BOTH,
    ),
    "figures in sentences": (
        "month,news / 2024-01,We had 110 guests and 210 cars / 2024-02,We had 120 guests and 225 cars / "
        "2024-03,We had 135 guests and 230 cars",
        [column("B", "values")],
        {"news guests and": NORTH, "news cars": SOUTH},
    ),
    "a year's months in one cell": (
        'area,year,n / North,2024,"[110, 120, 135]" / South,2024,"[210, 225, 230]"',
        [column("C", "values"), row(1, "periods")],
        BOTH,
    ),
    "short figures with a dash for one": (
        "month,n / 2024-01,1/7 / 2024-02,4/- / 2024-03,2/9",
        [cell("B2", "values")],
        {"n part 1": ("2024-01", 1, 4, 2), "n part 2": ("2024-01", 7, None, 9)},
    ),
    "a month that no language has": (
        f"area,Jan 2024,Snow 2024,Mar 2024 / {BODY}",
        [cell("C1", "names", text="Feb 2024")],
        BOTH,
    ),
    "a code for a name, retyped twice": (
        f"area,{MONTHS} / N,110,120,135 / South,210,225,230",
        [cell("A2", "names", text="Nort"), cell("A2", "names", text="North")],
        BOTH,
    ),
    "a word for nobody, after another correction": (
        "month,North,Plan / 2024-01,110,7 / 2024-02,closed,8 / 2024-03,135,3 / 2024-04,closed,4",
        [column("C", "nothing"), cell("B3", "names", text="0")],
        {"North": ("2024-01", 110, 0, 135, 0)},
    ),
    "several columns of clutter": (
        "month,North,Fare,Tax / 2024-01,110,7,1 / 2024-02,120,8,5 / 2024-03,135,3,2",
        [column("C", "nothing", last_column=3)],
        {"North": NORTH},
    ),
    "just these values": (
        f"area,{MONTHS},2024-04 / weight,0.5,0.7,0.2,1 / North,110,120,135,0.5 / South,210,225,230,0.7 / Plan,4,5,3,1",
        [cell("B3", "values", last_row=3, last_column=3)],
        BOTH,
    ),
    "several bad cells": (
        f"area,{MONTHS} / {BODY}",
        [cell("D2", "nothing", last_row=2)],
        {"North": NORTH[:3], "South": SOUTH[:3]},
    ),
    "only the rows of one status": (
        "month,state,n / 2024-01,Held,7 / 2024-01,Done,110 / 2024-02,Done,120 / 2024-02,Asked,3 / 2024-03,Done,135",
        [cell("B3", "values", namesakes=True)],
        {"Done": NORTH},
    ),
    "only the rows of two names": (
        f"area,{MONTHS} / North,110,120,135 / Plan,4,2,7 / South,210,225,230 / Hope,9,1,5",
        [[cell(name, "values", namesakes=True) for name in ("A2", "A4")]],
        BOTH,
    ),
    "quarters that are written like months": (
        "period,n / 202303,5 / 202304,2 / 202401,7 / 202402,4",
        [column("A", "periods", quarters=True)],
        {"n": ("2023-Q3", 5, 2, 7, 4)},
    ),
    "only the months' totals": (
        ",n / Week 1,50 / Week 2,60 / Total Jan 2024,110 / Week 1,70 / Week 2,50 / Total Feb 2024,120 / Week 1,100 / "
        "Week 2,35 / Total Mar 2024,135",
        [row(4, "values", namesakes=True), column("A", "periods")],
        {"n": NORTH},
    ),
    "unnamed rows of percentages": (
        f"area,{MONTHS} / North,110,120,135 / ,4%,9%,2% / South,210,225,230 / ,7%,1%,3%",
        [row(3, "nothing", namesakes=True)],
        BOTH,
    ),
    "a bracketed part under each row": (
        "area,year,Jan,Feb,Mar / North,2024,110,120,135 / ,,(4),(9),(2) / South,2024,210,225,230 / ,,(7),(1),(3)",
        [row(3, "values")],
        BOTH | {"North / Line 2": ("2024-01", 4, 9, 2), "South / Line 2": ("2024-01", 7, 1, 3)},
    ),
    "names in the subtotals": (
        "month,n / 2024-01,110 / 2024-02,120 / 2024-03,135 / North,365 / "
        "2024-01,210 / 2024-02,225 / 2024-03,230 / South,665",
        [row(5, "names")],
        BOTH,
    ),
    "periods between the values": (
        f"North,110,120,135 / area,{MONTHS} / South,210,225,230",
        [row(1, "values")],
        BOTH,
    ),
    "periods in a cube's notation": (
        "member,n / [Date].&[2024]&[1],110 / [Date].&[2024]&[2],120 / [Date].&[2024]&[3],135",
        [column("A", "periods")],
        {"n": NORTH},
    ),
    "a table of years for each month": (
        "January,,,February,,,March, / Year,n,,Year,n,,Year,n / 2023,1,,2023,5,,2023,2 / 2024,110,,2024,120,,2024,135",
        [column("D", "table")],
        {"n": ("2023-01", 1, 5, 2, *[None] * 9, *NORTH[1:])},
    ),
    "two lines a month under two lines of titles": (
        "month,North,East / ,South,West / 2024-01,110,1 / ,210,7 / 2024-02,120,5 / ,225,4 / 2024-03,135,2 / ,230,9",
        [row(4, "values")],
        BOTH | {"East": ("2024-01", 1, 5, 2), "West": ("2024-01", 7, 4, 9)},
    ),
    "quarters beside a year that is written twice": (
        "from,year,n,part / 2023-01-01,2023,1,Q3 / 2023-01-01,2023,5,Q4 / 2024-01-01,2024,2,Q1 / 2024-01-01,2024,7,Q2",
        [column("D", "periods")],
        {"n": ("2023-Q3", 1, 5, 2, 7)},
    ),
    "seconds since 1970": (
        "at,n / 1704067200,110 / 1706745600,120 / 1709251200,135",
        [column("A", "periods")],
        {"n": NORTH},
    ),
    "quarters beside their months": (
        "year,quarter,step,n / 2023,Q4,x1,1 / 2023,Q4,x2,2 / 2023,Q4,x3,4 / 2024,Q1,x1,8 / 2024,Q1,x2,9 / 2024,Q1,x3,7",
        [column("C", "periods")],
        {"n": ("2023-10", 1, 2, 4, 8, 9, 7)},
    ),
    "a calendar of months for each of two years": (
        "Year 2023 / Oct,,Nov,,Dec, / North,1,North,5,North,2 / South,7,South,4,South,9 / Year 2024 / Jan,,Feb,,Mar, / "
        "North,110,North,120,North,135 / South,210,South,225,South,230",
        [row(5, "table")],
        {"North": ("2023-10", 1, 5, 2, *NORTH[1:]), "South": ("2023-10", 7, 4, 9, *SOUTH[1:])},
    ),
    "a second table with coded months": (
        f"area,{MONTHS} / North,110,120,135 / East,1,5,3 /  / area,one 2024-01,two 2024-02,six 2024-03 / "
        "South,210,225,230",
        [row(5, "periods"), row(3, "nothing")],
        BOTH,
    ),
}


@pytest.mark.parametrize("name", MENDED)
def test_pointing_mends_a_reading(name, contents):
    rows, marks, expected = MENDED[name]
    with contextlib.suppress(InputError):
        assert contents(read(file(rows))) != expected
    assert contents(read(file(rows), options=after(marks, file(rows)))) == expected


@pytest.mark.parametrize("mark", [row(1, "periods"), row(1, "periods", counted=True)])
def test_labels_that_name_no_period_are_counted_from_one_that_is_asked_for(mark, contents):
    source = file(f"area,Thaw,Bloom,Total,Hay / {BODY.replace(',135', ',230,135').replace(',225', ',225,435')}")
    options = after([mark], source)
    with pytest.raises(Question, match="counted on from “Thaw”") as asked:
        read(source, options=options)
    assert contents(read(source, options=options.changed(**{asked.value.option: "2024-01"}))) == BOTH


@pytest.mark.parametrize("name", list(LAYOUTS)[::2])
def test_saying_what_was_rightly_guessed_changes_nothing(name, contents):
    rows, expected = LAYOUTS[name]
    (shown,) = read(file(rows)).previews
    table, (down, across) = shown.tables[0], np.argwhere(shown.roles == VALUE)[0]
    marks = [Mark("periods", row=int(one)) for one in table.at("rows", "periods")]
    marks += [Mark("periods", column=int(one)) for one in table.at("columns", "periods")]
    for mark in (*marks, Mark("values", int(down), int(across))):
        assert contents(read(file(rows), options=after([mark], file(rows)))) == expected, mark


def test_thirteen_periods_of_a_financial_year_are_twelve_months(contents):
    source = file(" / ".join(["FY,Period,n", *(f"FY2022/23,P{n:02},{n * n}" for n in range(1, 14))]))
    options = after([column("B", "periods")], source).changed(year_starts="july")
    assert contents(read(source, options=options)) == {"n": ("2022-07", *(n * n for n in range(1, 13)))}


LATER = {
    "a month that was empty": (
        "Guests 2024 / area,Jan,Feb,Mar,Sum / North,110,120,,9 / South,210,225,,7",
        cell("B3", "values", last_row=3, last_column=2),
        "Guests 2024 / area,Jan,Feb,Mar,Sum / North,110,120,135,9 / South,210,225,230,7",
        BOTH,
    ),
    "rows in another order": (
        "area,2024-01,2024-02 / North,110,120 / South,210,225 / Other,4,9",
        cell("B2", "values", last_row=2, last_column=2),
        f"area,{MONTHS} / North,110,120,135 / Other,4,9,2 / South,210,225,230",
        BOTH,
    ),
    "another group before its subtotal": (
        "month,n / 2024-01,110 / 2024-02,120 / North,230 / 2024-01,4 / 2024-02,9 / East,13",
        row(4, "names"),
        "month,n / 2024-01,110 / 2024-02,120 / 2024-03,135 / North,365 / 2024-01,210 / 2024-02,225 / 2024-03,230 / "
        "South,665",
        BOTH,
    ),
    "a table for the new year": (
        "Guests 2023 / area,Nov,Dec / North,5,2",
        row(2, "periods"),
        "Guests 2023 / area,Nov,Dec / North,5,2 / Guests 2024 / area,Jan,Feb / North,110,120",
        {"North": ("2023-11", 5, 2, 110, 120)},
    ),
    "another pair of tables side by side": (
        "Guests 2022 / month,North,month,South / Nov,1,Nov,7 / Dec,5,Dec,4 / "
        "Guests 2023 / month,North,month,South / Nov,2,Nov,9 / Dec,3,Dec,8",
        column("A", "periods"),
        "Guests 2022 / month,North,month,South / Nov,1,Nov,7 / Dec,5,Dec,4 / "
        "Guests 2023 / month,North,month,South / Nov,2,Nov,9 / Dec,3,Dec,8 / "
        "Guests 2024 / month,North,month,South / Jan,110,Jan,210 / Feb,120,Feb,225",
        {
            "North": ("2022-11", 1, 5, *[None] * 10, 2, 3, 110, 120),
            "South": ("2022-11", 7, 4, *[None] * 10, 9, 8, 210, 225),
        },
    ),
    "dashes for the months to come": (
        "month,2022,2023 / Nov,1 + 7,3 + 8 / Dec,5 + 4,2 + 6",
        column("B", "values"),
        "month,2022,2023,2024 / Oct,-,-,110 + 210 / Nov,1 + 7,3 + 8,- / Dec,5 + 4,2 + 6,-",
        {
            "part 1": ("2022-11", 1, 5, *[None] * 10, 3, 2, *[None] * 9, 110),
            "part 2": ("2022-11", 7, 4, *[None] * 10, 8, 6, *[None] * 9, 210),
        },
    ),
}


@pytest.mark.parametrize("name", LATER)
def test_a_corrected_table_is_followed_as_it_grows(name, contents):
    first, mark, later, expected = LATER[name]
    layout = Layout.from_json(read(file(first), options=after([mark], file(first))).layout.to_json(), "saved")
    assert contents(read(file(later), options=ReadOptions(layout=layout))) == expected


def test_a_table_that_is_added_on_the_right_does_not_date_the_first():
    options = after([column("A", "periods")], file("month,North / 2024-01,110 / 2024-02,120"))
    with pytest.raises(InputError, match="Another table begins at column D"):
        read(file("month,North,,month,South / 2024-01,110,,2023-05,1 / 2024-02,120,,2023-06,5"), options=options)


def test_a_range_of_values_holds_for_each_like_table(contents):
    source = file(f"In,{MONTHS} / {BODY} / Plan,4,9,2 /  / Out,{MONTHS} / North,1,5,2 / South,7,4,9 / Plan,3,8,6")
    found = contents(read(source, options=after([cell("B2", "values", last_row=2, last_column=3)], source)))
    out = {"Out / North": ("2024-01", 1, 5, 2), "Out / South": ("2024-01", 7, 4, 9)}
    assert found == {"In / North": NORTH, "In / South": SOUTH} | out


def test_a_kept_table_does_not_end_at_a_row_that_begins_like_its_own(contents):
    rows = "month,year,n / Jan,2023,1 / ,2024,110 / ,Change,9 / Feb,2023,5 / ,2024,{} / ,Change,7"
    layout = Layout.from_json(read(file(rows.format(""))).layout.to_json(), "saved")
    found = contents(read(file(rows.format(120)), options=ReadOptions(layout=layout)))
    assert found == {"n": ("2023-01", 1, 5, *[None] * 10, 110, 120)}


def test_a_saved_layout_has_the_answers_unless_others_are_given(contents):
    source, options = file("month,n / 2024-01,50 / 2024-01,60 / 2024-02,120"), ReadOptions(duplicates="sum")
    layout = Layout.from_json(options.saved(read(source, options=options).layout), "saved")
    assert contents(read(source, options=ReadOptions(layout=layout))) == {"n": NORTH[:3]}
    assert contents(read(source, options=ReadOptions(layout=layout, duplicates="first")))["n"][1] == 50
    assert ReadOptions(layout=layout).changed(duplicates=None).duplicates is None
    with pytest.raises(InputError):
        ReadOptions(layout=Layout(answers=(("duplicates", "any"),)))


def test_the_headings_of_a_list_can_name_its_series(contents):
    stays = [f",2024-0{month}-{day:02},s{month}{day}@example.org" for month in (1, 2) for day in (2, 9, 28)]
    rows = [
        ",Arrival,E-mail,Guests",
        "North,,,",
        *(f"{one},2" for one in stays),
        "South,,,",
        *(f"{one},5" for one in stays),
    ]
    source = file(" / ".join(rows))
    found = contents(read(source, options=after([column("A", "names")], source)))
    assert found == {"North": ("2024-01", 6, 6), "South": ("2024-01", 15, 15)}


def test_a_dated_table_can_be_told_to_be_records(contents):
    source = file("day,guide,n / JANUARY 2024 / 3,Ann,50 / 3,Bo,60 / FEBRUARY 2024 / 9,Bo,100 / 28,Cy,20")
    options = after([column("A", "periods")], source).changed(records="add")
    assert contents(read(source, options=options)) == {"n": NORTH[:3]}


def test_split_and_retyped_cells_are_so_in_next_month_s_file_too(contents):
    first = file("month,n / 2024-01,in 110 out 210 / Snow 2024,in 120 out 225")
    layout = read(first, options=after([column("B", "values"), cell("A3", "names", text="2024-02")], first)).layout
    later = file("month,n / 2024-01,in 110 out 210 / Snow 2024,in 120 out 225 / 2024-03,in 135 out 230")
    options = ReadOptions(layout=Layout.from_json(layout.to_json(), "saved"))
    assert contents(read(later, options=options)) == {"n in": NORTH, "n out": SOUTH}


@pytest.mark.parametrize(("name", "text"), [("B2", "111"), ("A2", " "), ("C1", "South")])
def test_only_a_label_can_be_retyped(name, text):
    with pytest.raises(InputError, match="Only a label"):
        after([cell(name, "names", text=text)], file("month,North, / 2024-01,110,1 / 2024-02,120,2"))


def test_a_guest_s_name_cannot_be_retyped_into_the_layout():
    rows = (f"2024-{1 + n % 3:02}-{1 + n % 28:02},guest{n}@example.org,2" for n in range(90))
    with pytest.raises(InputError, match="identifies people"):
        after([cell("B2", "names", text="Ann")], file(" / ".join(["Arrival,E-mail,Guests", *rows])))


def test_the_header_of_a_corrected_table_is_found_again_with_names_on_its_far_side(contents):
    first = file("Guests 2024 / P01,P02,area / 110,120,North / 210,225,South")
    options = after([row(2, "periods")], first)
    assert (
        contents(read(file("Guests 2024 / P01,P02,P03,area / 110,120,135,North / 210,225,230,South"), options=options))
        == BOTH
    )


def test_periods_that_were_told_leave_no_doubt_about_names_that_are_periods():
    source = file(f"booked,{MONTHS} / 2023-09,1,2,3 / 2023-10,4,5,7 / 2023-11,6,9,8 / 2023-12,2,4,3")
    assert "probably misread" in read(source).warnings[0]
    assert not read(source, options=after([row(1, "periods")], source)).warnings


@pytest.mark.parametrize("everywhere", [True, False])
def test_a_correction_can_hold_for_every_file_of_the_same_shape(everywhere):
    files = [
        file("month,North,Plan / 2023-11,1,7 / 2023-12,2,9", "a.csv"),
        file("Title /  / month,East,North,Plan / 2024-01,5,3,8 / 2024-02,7,4,1 / 2024-03,6,5,6", "b.csv"),
        file("area,2024-01,2024-02 / Plan B,4,9", "c.csv"),
    ]
    dataset = read(*files, options=after([column("C", "nothing", everywhere=everywhere)], *files)).dataset
    assert set(dataset.names) == {"North", "East", "Plan B"} | (set() if everywhere else {"Plan"})


KEPT = "Guests to March / area,about,2024-01,2024-02,Sum / North,up,110,120,7 / Plan,x,1,2,3 / South,down,210,225,9"


@pytest.fixture(scope="module")
def kept():
    told = after([column("B", "nothing"), column("E", "nothing"), row(4, "nothing")], file(KEPT))
    return ReadOptions(layout=Layout.from_json(read(file(KEPT), options=told).layout.to_json(), "saved"))


@pytest.mark.parametrize(
    "rows",
    [
        f"Guests to April / area,about,{MONTHS},Sum / North,up,110,120,135,7 / Plan,x,1,2,3,4 / South,x,210,225,230,9",
        f"New / titles /  / about,area,Sum,{MONTHS} / x,Plan,1,2,3,4 / up,North,7,110,120,135 / x,South,9,210,225,230",
        f"Region,{MONTHS} / {BODY} /  / Source: survey",
    ],
    ids=["one more column", "all moved", "renamed"],
)
def test_next_month_s_file_is_read_by_the_layout(rows, kept, contents):
    reading = read(file(rows, "april.csv"), options=kept)
    assert contents(reading) == BOTH
    assert [warning.code for warning in reading.warnings] == ["layout.landmark_gone"] * rows.startswith("Region")


@pytest.mark.parametrize(
    ("rows", "change"),
    [
        ("Guests / area,about,a,b / North,up,1,2", "Row 2 no longer holds periods"),
        ("Guests / 2024-01,2024-02 / 1,2", "The column “area” is gone"),
        (f"{KEPT} /  / area,size,2025-01,2025-02 / North,up,5,6", "Another table begins at row 7"),
    ],
)
def test_a_file_that_no_longer_fits_says_what_changed(rows, change, kept):
    with pytest.raises(InputError, match=change):
        read(file(rows), options=kept)


def test_a_guess_that_no_longer_fits_is_made_afresh(contents):
    options = ReadOptions(layout=read(file(f"area,{MONTHS} / {BODY}")).layout)
    reading = read(file("month,North / 2024-01,110 / 2024-02,120 / 2024-03,135"), options=options)
    assert contents(reading) == {"North": NORTH}
    assert "Row 1 no longer holds periods" in reading.warnings[0]


def test_an_earlier_guess_never_spoils_a_file_of_another_shape(contents):
    chance = random.Random(0)
    for _ in range(2 * ROUNDS):
        (earlier, _), (rows, expected) = chance.sample(list(LAYOUTS.values()), 2)
        assert contents(read(file(rows), options=ReadOptions(layout=read(file(earlier)).layout))) == expected


def test_stacked_tables_are_found_again_when_each_has_grown(contents):
    first = "In,2024-01,2024-02 / North,1,2 / Plan,7,5 /  / Out,2024-01,2024-02 / North,3,4 / Plan,6,9"
    later = f"In,{MONTHS} / {BODY} / Plan,7,5,4 /  / Out,{MONTHS} / North,3,4,6 / Plan,6,9,1"
    options = after([row(3, "nothing"), row(7, "nothing")], file(first))
    expected = {"In / North": NORTH, "In / South": SOUTH, "Out / North": ("2024-01", 3, 4, 6)}
    assert contents(read(file(later), options=options)) == expected


@pytest.mark.parametrize("name", list(LAYOUTS)[::3])
def test_any_guessed_layout_fits_its_file_with_a_line_added(name, contents):
    rows, expected = LAYOUTS[name]
    layout = Layout.from_json(read(file(rows)).layout.to_json(), "saved")
    assert contents(read(file(f"{rows} /  / Revised"), options=ReadOptions(layout=layout))) == expected


def test_a_refusal_or_a_doubt_is_shown_at_its_place(workbook):
    rows = [f"{2000 + n // 12}-{n % 12 + 1:02},{n}" for n in range(900)]
    rows[700] = "Fbe 2058,5"
    (shown,) = read(file(" / ".join(["month,n", *rows]))).previews
    assert shown.rows[np.nonzero(shown.roles == DOUBT)[0]].tolist() == [701]
    book = workbook(
        {"Notes": [["none"]], "Data": [["date", "n"], ["01/02/2024", 1], ["03/04/2024", 2], ["05/11/2024", 3]]}
    )
    notes, data = preview(book)
    assert (notes.doubt, data.doubt, np.argwhere(data.roles == DOUBT).tolist()) == (0, 2, [[2, 0]])


def test_a_slip_among_periods_that_were_told_is_still_pointed_out():
    source = file("month,n / Jan 2024,1 / Fbe 2024,2 / Mar 2024,3 / Apr 2024,4")
    assert "row 3 (“Fbe 2024”)" in read(source, options=after([column("A", "periods")], source)).warnings[0]


def test_dates_that_were_overruled_do_not_become_names(contents):
    source = file("paid,due,stay,n / 2024-03-07,Feb-24,Jan,110 / 2024-04-13,Mar-24,Feb,120 / 2024-05-04,Apr-24,Mar,135")
    options = after([column("C", "periods")], source).changed(first_period="2024-01")
    assert contents(read(source, options=options)) == {"n": NORTH}


def test_a_damaged_layout_is_refused():
    sound = read(file(KEPT)).layout.to_json()
    for damaged in (b"month,n", sound[:90], sound.replace(b'"first": 3', b'"first": 1'), sound.replace(b"names", b"x")):
        with pytest.raises(InputError, match="not a layout"):
            Layout.from_json(damaged, "saved")


ROLES = ("values", "values", "values", "periods", "years", "names", "notes", "title", "private", "nothing")


def random_table(chance, height, width):
    def bands(length):
        lines = range(chance.choice([1, 1, 2]), length + 1 + (chance.random() < 0.03))
        flags = ("told", "carried", "nested", "numbered", "remarked", "counted", "leads")
        return tuple(
            Band(n, n, chance.choice(ROLES), **{flag: chance.random() < 0.3 for flag in flags}) for n in lines or [1]
        )

    def cells():
        return tuple((chance.randint(1, height), chance.randint(1, width)) for _ in range(chance.choice([0, 0, 2])))

    flags = {flag: chance.random() < 0.3 for flag in ("headings", "named_period", "numbered_sheet")}
    records = chance.choice([None, None, None, "apart", "together"])
    return TableLayout(bands(height), bands(width), cells(), cells(), (("area", "North"),), records=records, **flags)


def test_any_layout_and_any_correction_give_a_dataset_or_a_refusal():
    outcomes = set()
    for seed in range(4 * ROUNDS):
        chance = random.Random(seed)
        source, later = (file(chance.choice(list(LAYOUTS.values()))[0], "March 2024.csv") for _ in range(2))
        shown, options = preview(source)[0], ReadOptions(first_period=chance.choice([None, None, "2020-01"]))
        try:
            if seed % 2:
                tables = tuple(random_table(chance, shown.height, shown.width) for _ in range(chance.choice([1, 1, 2])))
                options = options.changed(layout=Layout((SheetLayout(tables, settled=True),)))
            for _ in range(chance.randint(0, 1) if seed % 2 else chance.randint(1, 3)):
                place = (
                    chance.choice([None, chance.randrange(shown.height)]),
                    chance.choice([None, chance.randrange(shown.width)]),
                )
                more = {
                    "last_row": chance.randrange(shown.height),
                    "last_column": chance.randrange(shown.width),
                    "namesakes": True,
                    "counted": True,
                    "text": chance.choice(["Jan 2024", "7", "North", "1 / 2"]),
                }
                more = {name: value for name, value in more.items() if chance.random() < 0.2}
                options = corrected(Mark(chance.choice([*ROLES, "table"]), *place, **more), source, options=options)
            preview(later, options=options)
            assert np.isfinite(read(source, options=options).dataset.values).any(), seed
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_project_keeps_the_layout_and_reads_newer_data_by_it(kept, contents):
    space = open_project(project_bytes(Workspace(Data.read(file(KEPT), options=kept))))
    newer = file(f"area,about,{MONTHS} / North,up,110,120,135 / Plan,x,1,2,3 / South,x,210,225,230", "april.csv")
    assert contents(read_newer(space, newer)) == BOTH
    with pytest.raises(InputError, match="no longer holds periods"):
        read_newer(space, file("area,about,a,b / North,up,1,2"))


def test_names_beside_years_that_were_told_tell_their_columns_apart(contents):
    source = file("month,North 24,South 24 / Jan,110,210 / Feb,120,225 / Mar,135,230")
    found = contents(read(source, options=corrected(Mark("years", row=0), source)))
    assert found == {"North": NORTH, "South": ("2024-01", 210, 225, 230)}
