"""Habits of those who keep a table by hand. A slash between spaces ends a row."""

import pandas as pd
import pytest

from forecasting.errors import InputError
from forecasting.reading import Layout, Mark, ReadOptions, corrected, read

NORTH, SOUTH = ("2024-01", 110, 120, 135), ("2024-01", 210, 225, 230)
BOTH = {"North": NORTH, "South": SOUTH}
GAP = [None] * 9
TWO_YEARS = ("2023-01", 11, 12, 13, *GAP, *NORTH[1:])
ROWS = "Jan,110,11 / Feb,120,12 / Mar,135,13"

TABLES = {
    "last year beside this": (f"Rooms 2024,, / ,, / month,This year,Last year / {ROWS}", {"Rooms": TWO_YEARS}),
    "last year after a name": (f"2024,, / ,, / month,Rooms,Rooms LY / {ROWS}", {"Rooms": TWO_YEARS}),
    "a name that only ends like it": (
        f"2024,, / ,, / month,Ita,Italy / {ROWS}",
        {"Ita": NORTH, "Italy": ("2024-01", 11, 12, 13)},
    ),
    "last year after two names is of neither": (
        "2024,,, / ,,, / month,North,South,Last year / Jan,110,210,11 / Feb,120,225,17 / Mar,135,230,13",
        BOTH | {"Last year": ("2024-01", 11, 17, 13)},
    ),
    "Libya among codes": (
        "area,Jan 2024,Feb 2024,Mar 2024 / CY,110,120,135 / LY,210,225,230 / MA,1,5,2",
        {"CY": NORTH, "LY": SOUTH, "MA": ("2024-01", 1, 5, 2)},
    ),
    "a remark that only begins like a plan": (
        "month,North,Note / 2024-01,110, / 2024-02,120,Planetarium / 2024-03,135,",
        {"North": NORTH},
    ),
    "columns between spaces, under a title": (
        "Hotel guests in 2024 / month area n / 2024-01 North 110 / 2024-01 South 210 / 2024-02 North 120 / "
        "2024-02 South 225 / 2024-03 North 135 / 2024-03 South 230",
        BOTH,
    ),
    "last year under each name": (
        "2024,,,, / ,,Jan,Feb,Mar / North,Current Year,110,120,135 / ,Prior Year,11,12,13 / "
        "South,Current Year,210,225,230 / ,Prior Year,21,22,23",
        {"North": TWO_YEARS, "South": ("2023-01", 21, 22, 23, *GAP, *SOUTH[1:])},
    ),
    "last year gives way to the table's own": (
        "quarter,Rooms,Tahun lalu / 2023Q3,5,1 / 2023Q4,6,2 / 2024Q1,7,3 / 2024Q2,8,4 / 2024Q3,9,99",
        {"Rooms": ("2022-Q3", 1, 2, 3, 4, 5, 6, 7, 8, 9)},
    ),
    "last year beside the ends of months": (
        "date,Rooms,Last year / 2024-01-31,110,11 / 2024-02-29,120,12 / 2024-03-31,135,13",
        {"Rooms": TWO_YEARS},
    ),
    "forecasts marked over the months": (
        ",Actual,Actual,Forecast / area,Jan 2024,Feb 2024,Mar 2024 / North,110,120,135",
        {"North / Actual": NORTH[:3], "North / Forecast": ("2024-03", 135)},
    ),
    "forecasts marked beside the months": (
        "month,n,Status / 2024-01,110,Actual / 2024-02,120,Actual / 2024-03,135,Budget",
        {"Actual": NORTH[:3], "Budget": ("2024-03", 135)},
    ),
    "forecasts under a heading": (
        "month,n / History, / 2024-01,110 / 2024-02,120 / Forecast, / 2024-03,135",
        {"History": NORTH[:3], "Forecast": ("2024-03", 135)},
    ),
    "ditto marks": (
        "year,month,area,n / 2024,Jan,North,110 / 〃,〃,South,210 / 〃,Feb,North,120 / 〃,〃,South,225 / "
        "〃,Mar,North,135 / 〃,〃,South,230",
        BOTH,
    ),
    "numbered columns over numbered rows": (
        "No,area,Jan 2024,Feb 2024,Mar 2024 / 1,2,3,4,5 / 1,North,110,120,135 / 2,South,210,225,230 / 3,East,1,5,2",
        BOTH | {"East": ("2024-01", 1, 5, 2)},
    ),
    "so many months are no month": (
        "area,Tháng 1 năm 2024,Tháng 2 năm 2024,Tháng 3 năm 2024,3 tháng năm 2024 / North,110,120,135,365",
        {"North": NORTH},
    ),
    "a month by its days": ('area,Jan 2024,Feb 2024,"Mar 1-31, 2024" / North,110,120,135', {"North": NORTH}),
    "some days are no month": ('area,Jan 2024,Feb 2024,"Mar 1-15, 2024" / North,110,120,135', {"North": NORTH[:3]}),
    "the year after a word that ends in no": (
        "Arrivi nell'anno 2024, / Variazione sul 2023 a parte, / Mese,North / Gennaio,110 / Febbraio,120 / Marzo,135",
        {"North": NORTH},
    ),
    "years as ordinals": ("Év,Hónap,North / 2024.,január,110 / ,február,120 / ,március,135", {"North": NORTH}),
    "months under the date of release": (
        ",North / Unit,Number / Last update,12.04.2024 08:31 Uhr / 2024-01,110 / 2024-02,120 / 2024-03,135",
        {"North": NORTH},
    ),
    "codes with no title": (
        "month,area,,n / 2024-01,North,11,110 / ,South,15,210 / 2024-02,North,11,120 / ,South,15,225 / "
        "2024-03,North,11,135 / ,South,15,230",
        BOTH,
    ),
    "months stored as dates of another year": (
        "North,, / month,2023,2024 / 2026-01-01,11,110 / 2026-02-01,12,120 / 2026-03-01,13,135",
        {"North": TWO_YEARS},
    ),
    "a grand total after the last group": (
        "area,Jan 2024,Feb 2024 / Air,, / North,1,2 / Total,1,2 / Sea,, / North,3,5 / Total,3,5 / Grand Total,4,7",
        {
            name: ("2024-01", *values)
            for name, values in {
                "Air / North": (1, 2),
                "Air / Total": (1, 2),
                "Sea / North": (3, 5),
                "Sea / Total": (3, 5),
                "Grand Total": (4, 7),
            }.items()
        },
    ),
    "a name beside the middle row": (
        "area,who,Jan 2024,Feb 2024 / ,Men,1,2 / North,Women,3,5 / ,All,4,7 / ,Men,6,9 / South,Women,8,11 / ,All,14,20",
        {
            name: ("2024-01", *values)
            for name, values in {
                "North / Men": (1, 2),
                "North / Women": (3, 5),
                "North / All": (4, 7),
                "South / Men": (6, 9),
                "South / Women": (8, 11),
                "South / All": (14, 20),
            }.items()
        },
    ),
    "people after each number": (
        "month,North / 2024-01,110 orang / 2024-02,120 orang / 2024-03,135 org",
        {"North": NORTH},
    ),
    "people that are names": (
        "party,Jan 2024,Feb 2024,Mar 2024 / 10 pax,110,120,135 / 100 pax,210,225,230",
        {"10 pax": NORTH, "100 pax": SOUTH},
    ),
    "spaced letters": (
        "North, / ,T A H U N / B U L A N,2024 / Januari,110 / F e b r u a r i,120 / M a r e t,135",
        {"North": NORTH},
    ),
    "numbered columns under single letters": (
        "2024,,,,, / No,Bulan,L,P,M,F / 1,2,3,4,5,6 / 1,Januari,110,210,7,1 / 2,Februari,120,225,5,8 / "
        "3,Maret,135,230,9,4",
        {"L": NORTH, "P": SOUTH, "M": ("2024-01", 7, 5, 9), "F": ("2024-01", 1, 8, 4)},
    ),
    "a month by its first and last dates": (
        "Period: 01/03/2024 - 31/03/2024, / Printed: 02/04/2024, / , / area,n / North,135 / South,230",
        {"North": ("2024-03", 135), "South": ("2024-03", 230)},
    ),
    "one count that looks like a year": (
        "Maret 2024,,, / Objek,s/d Bulan Lalu,Bulan Ini,s/d Bulan Ini / North,230,1833,2063 / South,435,230,665 / "
        "East,10,5,15",
        {"North": ("2024-03", 1833), "South": ("2024-03", 230), "East": ("2024-03", 5)},
    ),
    "halves side by side under each year's title": (
        "Tahun 2023,,, / ,,, / Bulan,Tamu,Bulan,Tamu / Mei,1,Juli,3 / Juni,2,Agustus,4 / ,,, / "
        "Tahun 2024,,, / ,,, / Bulan,Tamu,Bulan,Tamu / Mei,5,Juli,7 / Juni,6,Agustus,8",
        {"Tamu": ("2023-05", 1, 2, 3, 4, *[None] * 8, 5, 6, 7, 8)},
    ),
    "codes beside the years and months": (
        ",,,,North / 2024,2024,YYYY,Jahrestotal,365 / ,,1,Januar,110 / ,,2,Februar,120 / ,,3,März,135",
        {"North": NORTH},
    ),
    "the month before the year": ("area,MO012024,MO022024,MO032024 / North,110,120,135", {"North": NORTH}),
    "pasted from a PDF": (
        "Table 3 Visitors in 2024 / No Place Jan Feb Mar / 1 North 110 120 135 / 2 South Sea Park 210 225 230",
        {"North": NORTH, "South Sea Park": SOUTH},
    ),
    "this year so far, beside whole ones": (
        "North,, / Bulan,2023,2024 (s.d. Maret) / Januari,11,110 / Februari,12,120 / Maret,13,135",
        {"North": TWO_YEARS},
    ),
    "this year so far, under whole ones": (
        "North,,, / ,,, / Year,Jan,Feb,Mar / 2023,11,12,13 / 2024 (Jan-Feb),110,120,",
        {"North": TWO_YEARS[:-1]},
    ),
    "whole numbers that end in a dash": (
        "month;North / 2024-01;110,- / 2024-02;± 120 / 2024-03;135,-",
        {"North": NORTH},
    ),
    "short years after names": (
        "month,North '23,South '23,North '24,South '24 / Jan,11,21,110,210 / Feb,12,22,120,225 / Mar,13,23,135,230",
        {"North": TWO_YEARS, "South": ("2023-01", 21, 22, 23, *GAP, *SOUTH[1:])},
    ),
    "T for a month": (
        "area,T1/2024,T2/2024,T3/2024,T4/2024,T5/2024 / North,110,120,135,7,9",
        {"North": (*NORTH, 7, 9)},
    ),
    "T for a quarter": ("area,T1/2024,T2/2024,T3/2024 / North,110,120,135", {"North": ("2024-Q1", *NORTH[1:])}),
    "from the first day to the last": (
        "Periode,North / 1 s/d 31 Januari 2024,110 / 1 s/d 29 Februari 2024,120 / 1 s/d 31 Maret 2024,135",
        {"North": NORTH},
    ),
    "two blocks under each year's title": (
        "2023,, / area,Jan,Feb / North,1,2 / area,Mar,Apr / North,3,4 / ,, / "
        "2024,, / area,Jan,Feb / North,5,6 / area,Mar,Apr / North,7,8",
        {"North": ("2023-01", 1, 2, 3, 4, *[None] * 8, 5, 6, 7, 8)},
    ),
    "a misspelt month": (
        "2024, / , / month,North / Jan,1 / Febuary,5 / Mar,3 / Apr,9 / May,2 / Jun,7 / Jul,8 / Aug,4 / Sep,6 / Oct,1",
        {"North": ("2024-01", 1, 5, 3, 9, 2, 7, 8, 4, 6, 1)},
    ),
    "pasted from a web page": (
        "North / No\tBulan\tTahun / 2023\t2024 / 1\tJanuari\t11\t110 / 2\tFebruari\t12\t120 / 3\tMaret\t13\t135",
        {"North": TWO_YEARS},
    ),
    "cards with the year apart, and a remark": (
        "Año,2023 / Mes,Diciembre / North,90 / South,80 / Notas,Ninguna / , / "
        "Año,2024 / Mes,Enero / North,110 / South,210 / Notas,Ninguna / , / "
        "AÑO,2024 / mes:,Febrero / North,120 / South.,225 / Notas,Lluvia",
        {"North": ("2023-12", 90, 110, 120), "South": ("2023-12", 80, 210, 225)},
    ),
    "reports one after another": (
        " / ".join(
            f"Aquarium, / Report period:,01/0{month}/2024 - {last}/0{month}/2024 / Printed:,02/0{month + 1}/2024 / "
            f"Ticket,Sold / North,{NORTH[month]} / South,{SOUTH[month]} / ,"
            for month, last in enumerate((31, 29, 31), 1)
        ),
        BOTH,
    ),
    "each month from its first date to its last": (
        "period,North / 01/01/2024 - 01/31/2024,110 / 02/01/2024 - 02/29/2024,120 / 03/01/2024 - 03/31/2024,135",
        {"North": NORTH},
    ),
    "KW for a quarter": ("area,KW 1 2024,KW 2 2024,KW 3 2024 / North,110,120,135", {"North": ("2024-Q1", *NORTH[1:])}),
    "months over their names, with totals": (
        "Row Labels,Guests / 2024,1010 / Jan,320 / North,110 / South,210 / Feb,345 / North,120 / South,225 / "
        "Mar,365 / North,135 / South,230 / Apr,16 / North,7 / South,9",
        {"Total": ("2024-01", 320, 345, 365, 16), "North": (*NORTH, 7), "South": (*SOUTH, 9)},
    ),
    "periods among other words": (
        "Return,North / Census of January 2024,110 / Census of February 2024,120 / Census of March 2024,135 / "
        "Census of April 2024,7",
        {"North": (*NORTH, 7)},
    ),
    "quarters by their first and last months": (
        "Jahr,Monat von,Monat bis,North / 2024,1,3,110 / 2024,4,6,120 / 2024,7,9,135",
        {"North": ("2024-Q1", *NORTH[1:])},
    ),
    "months by their days, with the year apart": (
        "North, / dates,2024 / 1-31 Jan,110 / Feb 1 - Feb 29,120 / Mar 1 - Mar 31,135",
        {"North": NORTH},
    ),
    "the dates on which returns came in": (
        "Sent,2024-02-09,2024-03-05,2024-04-10,2024-05-06,2024-06-11 / "
        "From,2024-01-01,2024-02-01,2024-03-01,2024-04-01,2024-05-01 / By,Ann,Ann,Bo,Ann,Bo / "
        "North,110,120,135,7,9 / South,210,225,230,8,4",
        {"North": (*NORTH, 7, 9), "South": (*SOUTH, 8, 4)},
    ),
    "nine months among quarters": (
        "area,1Q24,2Q24,1H24,3Q24,9M24,4Q24,9M25,1Q25 / North,110,120,230,135,365,7,99,9",
        {"North": ("2024-Q1", *NORTH[1:], 7, 9)},
    ),
    "short years and months with points": (
        "Period,North / " + " / ".join(f"'24. {month}.,{n}" for month, n in enumerate((*NORTH[1:], 7, 9, 4), 1)),
        {"North": (*NORTH, 7, 9, 4)},
    ),
    "months among codes, over their rows": (
        "Site,Name,Qty / AQ,January 2024, / AQ,North,110 / AQ,South,210 / AQ,February 2024, / AQ,North,120 / "
        "AQ,South,225 / AQ,March 2024, / AQ,North,135 / AQ,South,230",
        {f"AQ / {name}": values for name, values in BOTH.items()},
    ),
    "the Arabic mark for thousands": (
        "month;North / 2024-01;١٥٬٩٦٠ / 2024-02;١٦٬٤٤٠",
        {"North": ("2024-01", 15960, 16440)},
    ),
    "a remark beside one of two pasted columns": (
        "Month\tNorth / 2024-01\t110 / 2024-02\t120\tfair / 2024-03\t135",
        {"North": NORTH},
    ),
    "a line called T10": ("Line,2024-T1,2024-T2,2024-T3 / T10,110,120,135", {"T10": ("2024-Q1", *NORTH[1:])}),
    "a first week is no month": (
        "area,Jan 2024,Feb 2024,Mar 2024,1-7 Apr 2024 / North,110,120,135,30",
        {"North": NORTH},
    ),
    "a change is no month": (
        "Return,North / Census of January 2024,110 / Census of February 2024,120 / Census of March 2024,135 / "
        "Census of April 2024,7 / Change on May 2024,3",
        {"North": (*NORTH, 7)},
    ),
    "Polish quarters of short years": (
        "okres,North / I kw. 10,110 / II kw. 10,120 / III kw. 10,135",
        {"North": ("2010-Q1", *NORTH[1:])},
    ),
    "Spanish ordinals": (
        "periodo,North / 1er trimestre 2024,110 / 2do trimestre 2024,120 / 3er trimestre 2024,135",
        {"North": ("2024-Q1", *NORTH[1:])},
    ),
    "a subtitle about changes is no name": (
        "North,, / (with changes),, / ,, / month,2023,2024 / Jan,11,110 / Feb,12,120 / Mar,13,135",
        {"North": TWO_YEARS},
    ),
    "a card for each month": (
        "Month:,January 2024 / North,110 / South,210 / , / Month:,February 2024 / North,120 / South,225 / , / "
        "Month:,March 2024 / North,135 / South,230",
        BOTH,
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_table(name, read_text, contents):
    rows, expected = TABLES[name]
    assert contents(read_text(rows.replace(" / ", "\n"))) == expected


DAYS = pd.Series(range(100, 191), pd.date_range("2024-01-01", "2024-03-31")) * 7 % 53 + 40
MONTHS = dict(iter(DAYS.groupby(DAYS.index.strftime("%b %Y"), sort=False)))
TOTALS = ("2024-01", *DAYS.resample("MS").sum())
WEEKS = DAYS.to_numpy().reshape(-1, 7).tolist()

DAILY = {
    "a sheet a month, days across": {
        month: [["Gate", *days.index.day], ["North", *days]] for month, days in MONTHS.items()
    },
    "a sheet a month, days down": {
        month: [["Tanggal", "North"], *zip(days.index.day, days, strict=True)] for month, days in MONTHS.items()
    },
    "months down, days across": {
        "Log": [["North"], ["Month", *range(1, 32)], *([month, *days] for month, days in MONTHS.items())]
    },
    "each month over its days": {
        "Log": [
            ["Day", "North"],
            *(row for month, days in MONTHS.items() for row in [[month], *zip(days.index.day, days, strict=True)]),
        ]
    },
    "each month beside its first day": {
        "Log": [["Month", "Day", "North"], *([f"{day:%b %Y}" * (day.day == 1), day.day, n] for day, n in DAYS.items())]
    },
    "dates side by side": {
        "Log": [
            ["Date", "North"] * 3,
            *(
                [
                    cell
                    for days in MONTHS.values()
                    for cell in ((f"{days.index[row]:%F}", days.iloc[row]) if row < len(days) else ("", ""))
                ]
                for row in range(31)
            ),
        ]
    },
    "another calendar's dates beside them": {
        "Log": [
            ["Hijri", "Day", "Date", "North"],
            *([f"{day:%j} AH", f"{day:%A}", f"{day:%F}", n] for day, n in DAYS.items()),
        ]
    },
    "a block for each week": {
        "Log": [
            row
            for first, week in zip(range(0, 91, 7), WEEKS, strict=True)
            for row in (["Gate", *DAYS.index[first : first + 7].strftime("%F")], ["North", *week], [])
        ]
    },
    "days with the year in the sheet's name": {
        "2024": [["Date", "North"], *([f"{d:%d %b}", n] for d, n in DAYS.items())]
    },
    "numbered days with no year": {"2024": [["Datum", "North"], *([f"{day:%d.%m.}", n] for day, n in DAYS.items())]},
    "titles of one character": {
        "Log": [["年", "月", "日", "North"], *([*day.timetuple()[:3], n] for day, n in DAYS.items())]
    },
    "an hour after each day": {"Log": [["Tour", "North"], *([f"{day:%m/%d/%y} @ 9am", n] for day, n in DAYS.items())]},
    "weeks by their first days": {
        "Log": [
            ["North"],
            ["Week", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun", "Total"],
            *([f"{day:%F}", *week, sum(week)] for day, week in zip(DAYS.index[::7], WEEKS, strict=True)),
        ]
    },
    "weeks by their last days": {
        "Log": [
            ["North"],
            ["Week", "Senin", "Selasa", "Rabu", "Kamis", "Jumat", "Sabtu", "Minggu", "Jumlah"],
            *([f"{day:%F}", *week, sum(week)] for day, week in zip(DAYS.index[6::7], WEEKS, strict=True)),
        ]
    },
}


@pytest.mark.parametrize("name", DAILY)
def test_days_make_months(name, workbook, contents):
    reading = read(workbook(DAILY[name]), options=ReadOptions(aggregate="sum"))
    assert (contents(reading), reading.warnings) == ({"North": TOTALS}, ())


def test_a_months_sheet_may_skip_days_but_not_stop_early(workbook, contents):
    def march(blank):
        days = MONTHS["Mar 2024"]
        book = {"Mar 2024": [["Gate", *days.index.day], ["North", *("" if day in blank else 10 for day in range(31))]]}
        return read(workbook(book), options=ReadOptions(aggregate="sum"))

    assert contents(march(range(4, 19, 3))) == {"North": ("2024-03", 260)}
    with pytest.raises(InputError, match="does not cover any month in full"):
        march(range(26, 31))


def test_the_weeks_of_a_sheet_a_year_make_every_month(workbook):
    mondays = pd.date_range("2023-01-02", "2024-12-30", freq="W-MON")
    book = {
        str(year): [["week", "n"], *([f"{day:%F}", 70] for day in mondays if day.year == year)] for year in (2023, 2024)
    }
    (found,) = read(workbook(book), options=ReadOptions(aggregate="sum")).dataset
    assert found.values.tolist() == [10 * period.days_in_month for period in found.periods]
    assert len(found) == 23


def test_weekly_tables_of_the_same_time_stay_apart(workbook):
    weeks = {"North": ("W-MON", 70), "South": ("W-WED", 140)}
    book = {
        name: [["week", "Guests"], *([f"{day:%F}", n] for day in pd.date_range("2024-01-01", "2024-12-31", freq=step))]
        for name, (step, n) in weeks.items()
    }
    dataset = read(workbook(book), options=ReadOptions(aggregate="sum")).dataset
    assert dataset.values[:, 2].tolist() == [310, 620]


def test_years_that_a_spreadsheet_took_for_days(read_text, contents):
    rows = [f"2026-{month:02}-{year},{100 + year * month}" for year in (23, 24) for month in range(1, 13)]
    reading = read_text("\n".join(["month,n", *rows]))
    assert contents(reading) == {"n": ("2023-01", *(100 + year * month for year in (23, 24) for month in range(1, 13)))}
    assert reading.warnings[0].code == "dates.years_for_days"


@pytest.mark.parametrize("options", [{}, {"records": "add"}])
def test_totals_among_records_count_once(options, read_text, contents):
    rows = ["Order,Visit date,Ticket,Qty"]
    for days in MONTHS.values():
        rows += [f"{5000 + day.day_of_year},{day:%F},{('Adult', 'Annual pass')[n % 2]},{n}" for day, n in days.items()]
        rows += [f",{days.index[-1]:%F},Month total,{days.sum()}"]
    assert contents(read_text("\n".join(rows), **options)) == {"Qty": TOTALS}


def test_lists_under_each_other_are_each_counted_from_the_first_period(read_text, contents):
    text = "Nth month,North / 0,110 / 1,120 / 2,135 / , / Nth month,South / 0,210 / 1,225 / 2,230"
    found = contents(read_text(text.replace(" / ", "\n"), first_period="2024-01"))
    assert {name: found[name] for name in BOTH} == BOTH


def test_dates_that_a_spreadsheet_swapped_where_it_could(read_text, contents):
    rows = [f"{day:%Y-%d-%m},{n}" if day.day <= 12 else f"{day:%d/%m/%Y},{n}" for day, n in DAYS.items()]
    reading = read_text("\n".join(["date,n", *rows]), aggregate="sum")
    assert (contents(reading), reading.warnings[0].code) == ({"n": TOTALS}, "dates.swapped")


def test_sound_dates_in_two_spellings_are_not_swapped(read_text, contents):
    rows = [f"{day:%F},{n}" if day.day <= 12 else f"{day:%d/%m/%Y},{n}" for day, n in DAYS.items()]
    assert contents(read_text("\n".join(["date,n", *rows]), aggregate="sum")) == {"n": TOTALS}


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        ((1.918, 771, 2.44, 1.416, 935), (1918, 771, 2440, 1416, 935)),
        ((1.234, 2.871, 120, 2.118), None),
        ((750, 820, 3.5, 12.4), None),
        ((4.125, 4, 3.375, 5), None),
    ],
)
def test_thousands_that_a_spreadsheet_took_for_decimals(stored, meant, workbook, contents):
    book = workbook({"Log": [["month", "n"], *([f"2024-0{month}", n] for month, n in enumerate(stored, 1))]})
    assert contents(read(book)) == {"n": ("2024-01", *(meant or stored))}
    assert contents(read(book, options=ReadOptions(decimal="point"))) == {"n": ("2024-01", *stored)}


def test_a_guest_book_with_each_date_written_once(read_text, contents):
    weekdays, rows = ("Senin", "Selasa", "Rabu", "Kamis", "Jum'at", "Sabtu", "Minggu"), ["Tanggal;Nama;Asal;Jumlah"]
    for day, n in DAYS.items():
        rows += [
            f"{weekdays[day.weekday()]}, {day:%d %B %Y};Ani {day:%j};Kota {n % 7};{n - 3}",
            f";Budi {day:%j};Umum;3",
        ]
    assert contents(read_text("\n".join([*rows, f";Jumlah;;{DAYS.sum()}"]))) == {"Jumlah": TOTALS}


def test_text_before_a_bare_list_is_no_period(read_text, contents):
    text = "H01: North / H25: MONTHLY / 110 / 120 / 135 / H01: South / H25: MONTHLY"
    assert [*contents(read_text(text.replace(" / ", "\n"), first_period="2024-01")).values()] == [NORTH]


def test_many_values_for_a_few_periods_are_asked_about(read_text):
    rows = [f"{2022 + step // 12},{step + 1},{100 + 7 * step % 11}" for step in range(36)]
    with pytest.raises(InputError) as refusal:
        read_text("\n".join(["Tahun,Periode,n", *rows]))
    assert refusal.value.code == "values.duplicates_throughout"


def test_a_booking_called_total_counts(read_text, contents):
    rows = [f"{day:%F},guest{day:%j}@example.org,{('Total', 'Per night')[n % 2]},{n}" for day, n in DAYS.items()]
    assert contents(read_text("\n".join(["Arrival,E-mail,Rate,Guests", *rows]))) == {"Guests": TOTALS}


def test_last_years_weeks_give_way_to_those_that_are_listed(read_text, contents):
    rows = [f"{day:%F},700,630" for day in pd.date_range("2023-01-02", "2024-06-30", freq="W-MON")]
    (found,) = read_text("\n".join(["week,Rooms,Last year", *rows]), aggregate="sum").dataset
    assert found.to_pandas()[["2022-03", "2023-03", "2024-03"]].tolist() == [31 * 90, 3100, 3100]


def test_forecasts_that_are_new_in_a_later_file_are_kept_apart(read_text, contents):
    text = "month,n,Status\n2024-01,110,Actual\n2024-02,120,Actual"
    later = read_text(f"{text}\n2024-03,135,Budget", layout=read_text(text).layout)
    assert contents(later)["Actual"] == NORTH[:3]


def test_thirty_rooms_are_no_days(read_text):
    rows = [",".join([month, *map(str, DAYS.iloc[place : place + 30])]) for place, month in enumerate(MONTHS)]
    assert len(read_text("\n".join([",".join(["month", *map(str, range(1, 31))]), *rows])).dataset) == 30


@pytest.mark.parametrize(("label", "marks"), [("KW {}", []), ("Sem. {}", []), ("Pekan {}", [Mark("periods", row=1)])])
def test_numbered_weeks_across(label, marks, workbook):
    book = workbook({"Log": [["", 2024], ["Lift", *map(label.format, range(1, 53))], ["North", *[70] * 52]]})
    options = ReadOptions(aggregate="sum")
    for mark in marks:
        options = corrected(mark, book, options=options)
    assert read(book, options=options).dataset.values[0, :3].tolist() == [310, 290, 310]


@pytest.mark.parametrize("settled", [False, True])
@pytest.mark.parametrize("later", [1, 3])
def test_a_kept_layout_reads_more_or_fewer_like_tables(later, settled, read_text, contents):
    def text(count):
        block = "2024-0{},\narea,Guests\nNorth,{}\nSouth,{}\n,\n"
        return "".join(block.format(month, NORTH[month], SOUTH[month]) for month in range(1, count + 1))

    layout = read_text(text(2)).layout
    reading = read_text(text(later), layout=Layout.from_json(layout.to_json(), "kept") if settled else layout)
    assert (contents(reading), reading.warnings) == ({name: BOTH[name][: later + 1] for name in BOTH}, ())


@pytest.mark.parametrize("written", ["{0:%b} {0.day}-{1:%b} {1.day}, {1.year}", "{0:%G}U{0:%V}"])
def test_weeks_as_they_are_written(written, workbook):
    mondays = pd.date_range("2023-12-04", periods=14, freq="7D")
    rows = [[written.format(day, day + pd.Timedelta(days=6)), 70] for day in mondays]
    (found,) = read(workbook({"Log": [["week", "n"], *rows]}), options=ReadOptions(aggregate="sum")).dataset
    assert (str(found.start), found.values.tolist()) == ("2024-01", [310, 290])


def test_a_first_period_that_the_labels_contradict_is_refused(read_text):
    rows = [f"round {week} of 2024,{100 + 7 * week % 11}" for week in range(20, 72)]
    with pytest.raises(InputError, match="would be in 2026"):
        read_text("\n".join(["label,n", *rows]), first_period="2024-01")


def test_days_of_the_year_taken_for_names_are_pointed_out(read_text):
    rows = [f"{year},{day},{100 + 7 * day % 11 + year % 2}" for year in (2022, 2023) for day in range(1, 366)]
    assert read_text("\n".join(["Year,DOY,n", *rows])).warnings[0].code == "reading.probably_misread"


def test_a_stay_counts_on_its_first_day(workbook, contents):
    stays = {day: f"du {day:%d/%m/%Y} au {day + pd.Timedelta(days=1 + n % 5):%d/%m/%Y}" for day, n in DAYS.items()}
    rows = [[f"R{day:%j}", f"Anna {day:%j} Smith", stays[day], n] for day, n in DAYS.items()]
    book = workbook({"Log": [["Résa", "Client", "Séjour", "Personnes"], *rows]})
    assert contents(read(book, options=ReadOptions(aggregate="sum"))) == {"Personnes": TOTALS}


def test_guests_stay_private_when_their_dates_are_pointed_out(workbook, contents):
    rows = [[f"R{day:%j}", f"Anna {day:%j} Smith", f"tour of {day:%d/%m/%Y}", n] for day, n in DAYS.items()]
    book = workbook({"Log": [["Résa", "Client", "Séjour", "Personnes"], *rows]})
    options = corrected(Mark("periods", column=2), book).changed(aggregate="sum")
    assert contents(read(book, options=options)) == {"Personnes": TOTALS}


def test_named_months_can_be_pointed_out_beside_a_tidy_column(workbook, contents):
    months = pd.period_range("2023-01", periods=14, freq="M")
    book = workbook(
        {
            "Log": [
                ["Sent", "Stay", "n"],
                *([f"{one + 1}-01", one.strftime("%b %Y"), 100 + 7 * one.month % 11] for one in months),
            ]
        }
    )
    assert contents(read(book, options=corrected(Mark("periods", column=1), book)))["n"][:3] == ("2023-01", 107, 103)


@pytest.mark.parametrize(("title", "total", "expected"), [("Pax", 17, 18), ("Room", 9, 9)])
def test_a_stale_total_and_an_undated_first_record(title, total, expected, read_text):
    rows = [f"Arrival,Guest name,{title}", "tbc,Zed Z,2"]
    for month in (1, 2, 3):
        rows += [
            f"2024-0{month}-{day:02},{'TotalEnergies' if day == 4 else f'Guest {month}{day}'},2"
            for day in range(4, 29, 3)
        ]
        rows += [f"2024-0{month}-28,Total,{total}"]
    assert read_text("\n".join(rows)).dataset.values.tolist() == [[expected] * 3]


def test_a_month_to_date_is_taken_at_its_end(read_text, contents):
    so_far = DAYS.groupby(DAYS.index.month).cumsum()
    rows = [f"{day:%F},{kind},{own[day]}" for day in DAYS.index for kind, own in (("DAY", DAYS), ("MTD", so_far))]
    found = contents(read_text("\n".join(["Date,Span,Guests", *rows]), aggregate="sum"))
    assert set(found.values()) == {TOTALS}


def test_names_beside_months_that_were_told_tell_their_rows_apart(workbook, contents):
    rows = [
        [f"{name} {month}", BOTH[name][place]] for name in BOTH for place, month in enumerate(("Jan", "Feb", "Mar"), 1)
    ]
    book = workbook({"2024": [["What", "Guests"], *rows]})
    assert contents(read(book, options=corrected(Mark("periods", column=0), book))) == BOTH
