"""Periods that are written as stretches, or that are shorter than a day."""

import calendar
import random

import pytest

from forecasting.reading import Question, ReadOptions, Source, read


def source(rows):
    return Source("table.csv", "\n".join(rows).encode())


def test_stretches_from_january_are_running_totals(contents):
    stretches, north = "Jan-Mar,Jan-Jun,Jan-Sep,Jan-Dec", (90, 95, 99, 190, 80, 88, 91, 170)
    rows = ["Area,2023,,,,2024,,,", f",{stretches},{stretches}", f"North,{str(north)[1:-1]}", "South,1,3,4,7,2,4,5,9"]
    reading = read(source(rows))
    assert contents(reading)["North"] == ("2023-Q1", *north)
    assert reading.dataset.series("North").kind == "cumulative"


def test_stretches_down_a_column_end_in_their_last_month(contents):
    rows = ["span,n", "Jan 2024,110", "Jan-Feb 2024,230", "Jan-Mar 2024,365", "Jan-Apr 2024,400", "Jan-May 2024,470"]
    assert contents(read(source(rows))) == {"n": ("2024-01", 110, 230, 365, 400, 470)}


@pytest.mark.parametrize(
    "spelling", ["{day}-{end} {month}", "{month} {day}-{end}", "{day}-{end} {month} 2023", "{day} {month}"]
)
def test_an_event_counts_in_the_month_of_its_first_day(spelling, contents):
    chance = random.Random(3)
    events = [(month, day, chance.randint(200, 900)) for month in range(1, 13) for day in (month, 12 + month, 25)]
    rows = (
        f"{spelling.format(day=day, end=day + 3, month=calendar.month_abbr[month])},Fair {n},{people}"
        for n, (month, day, people) in enumerate(events)
    )
    reading = read(source(["Events held in 2023", "Dates,Event,Delegates", *rows]), options=ReadOptions(records="add"))
    sums = [sum(people for own, _, people in events if own == month) for month in range(1, 13)]
    assert contents(reading) == {"Delegates": ("2023-01", *sums)}


def test_an_hourly_count_names_no_series(contents):
    hours = [(day, hour) for day in range(1, 32) for hour in range(8, 14)]
    rows = (f"2024-01-{day:02} {hour:02}:00,{hour + day % 3},{hour}" for day, hour in hours)
    reading = read(source(["Time,Both,In", *rows]), options=ReadOptions(aggregate="sum", duplicates="sum"))
    assert contents(reading) == {"Both": ("2024-01", 31 * 63 + 6 * 31), "In": ("2024-01", 31 * 63)}


def ledger():
    rows = ["Date,Arriving by date,Type,Confirmation code,Start date,Listing"]
    for month in range(1, 7):
        for day in (3, 9, 25):
            start, paid = (f"2024-{month:02}-{one:02}" for one in (day, day + month % 4))
            rows += [f"{start},{paid},Payout,,,Bank", f"{start},,Stay,HM{month}X{day},{start},Loft"]
    return source(rows)


def test_two_dates_of_arrival_are_a_question():
    with pytest.raises(Question, match="which date"):
        read(ledger())


def test_a_row_with_a_date_of_another_kind_does_not_take_the_one_above(contents):
    assert contents(read(ledger(), options=ReadOptions(time_columns=("B",)))) == {"Records": ("2024-01", *[3] * 6)}
