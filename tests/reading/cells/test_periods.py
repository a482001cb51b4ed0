import datetime

import pandas as pd
import pytest
from babel.dates import format_date

from forecasting.errors import InputError
from forecasting.reading import Question, read

MONTHS = pd.period_range("2023-01", periods=15, freq="M")
QUARTERS = pd.period_range("1998Q1", periods=9, freq="Q")
INDONESIAN = ["Jan", "Peb", "Mrt", "Apr", "Mei", "Juni", "Juli", "Agt", "Sept", "Okt", "Nop", "Des"]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def both_ways(labels):
    values = [str(500 + 7 * position) for position in range(len(labels))]
    yield "\n".join(["period\tn", *map("\t".join, zip(labels, values, strict=True))])
    yield "\t".join(["area", *labels]) + "\n" + "\t".join(["n", *values])


def assert_reads(read_text, labels, periods):
    for text in both_ways(labels):
        dataset = read_text(text).dataset
        assert list(dataset.periods) == list(periods)
        assert dataset.values.tolist() == [[500 + 7 * position for position in range(len(labels))]]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m",
        "%YM%m",
        "%Y-M%m",
        "%Y%m",
        "%Y/%m",
        "%Y.%m",
        "%m/%Y",
        "%m.%Y",
        "%b-%y",
        "%y-%b",
        "%b %y",
        "%b%y",
        "%b'%y",
        "%Y %b",
        "%B (%Y)",
        "%B, %Y",
        "%b. %Y",
        "%Y-%m (p)",
        "%Y-%m*",
        "%b %Y [note 2]",
        "%Y%m%d",
        "%Y-%m-%d",
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT00:00:00+07:00",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%m/%d/%y",
        "%y-%m-%d",
        "%d-%b-%y",
        "%d %B %Y",
        "%B %d, %Y",
        "%a, %d %b %Y",
        "%m/%d/%Y 12:00:00 AM",
        "%Y年%m月",
        "%Y년 %m월",
        "%Y年%m月%d日",
        "Tháng %m/%Y",
        "%Y. %m",
        "%b_%Y",
        "%Y%b",
        "01%b%Y",
    ],
)
def test_months(form, read_text):
    assert_reads(read_text, [month.start_time.strftime(form) for month in MONTHS], MONTHS)


@pytest.mark.parametrize(
    "write",
    [
        lambda month: f"{INDONESIAN[month.month - 1]} {month.year}",
        lambda month: f"{ROMAN[month.month - 1]} {month.year}",
        lambda month: f"{month.year}.{month.month}",
        lambda month: f"{month.year + (month.month - 1) / 12:.3f}",
        lambda month: f"{month.end_time:%d/%m/%Y}",
        lambda month: f"{month.start_time:%Y-%m-%d} - {month.end_time:%Y-%m-%d}",
        lambda month: f"{month.strftime('%b')} {month.year + 543}",
        lambda month: f"{month.year}-{month.month}-{month.month + 9}",
        lambda month: str((month.start_time - pd.Timestamp("1899-12-30")).days),
        lambda month: f"令和{month.year - 2018}年{month.month}月",
        lambda month: f"{format_date(month.start_time, 'MMM', 'th')} {month.year + 543}",
        lambda month: str(month).translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")),
        lambda month: f"{month.start_time - pd.Timedelta(hours=1):%Y-%m-%dT%H:%M:%S}Z",
    ],
)
def test_months_written_in_other_ways(write, read_text):
    assert_reads(read_text, [write(month) for month in MONTHS], MONTHS)


@pytest.mark.parametrize(
    "language",
    [
        "id",
        "es",
        "fr",
        "de",
        "pt",
        "it",
        "nl",
        "tr",
        "pl",
        "cs",
        "hr",
        "fi",
        "sv",
        "hu",
        "ro",
        "ru",
        "uk",
        "el",
        "ar",
        "hi",
        "th",
        "vi",
        "zh",
        "ja",
        "ko",
        "he",
    ],
)
@pytest.mark.parametrize("form", ["LLLL y", "MMM y"])
def test_month_names(language, form, read_text):
    assert_reads(read_text, [format_date(month.start_time, form, language) for month in MONTHS], MONTHS)


@pytest.mark.parametrize(
    "form",
    [
        "{y} Q{q}",
        "Q{q} {y}",
        "{y}Q{q}",
        "{y}-Q{q}",
        "{q}Q{yy}",
        "{yy}Q{q}",
        "Q{q}-{yy}",
        "{q}Q {y}",
        "Triwulan {r} {y}",
        "TW {r}-{y}",
        "{y}-{r}",
        "{y}T{q}",
        "{y}K{q}",
        "{q}. Quartal {y}",
        "{q}º trimestre de {y}",
        "{r} квартал {y} г.",
        "{y}年第{q}四半期",
        "{y}年{q}季度",
        "{y} {q}/4",
        "{y}.{q}",
        "{y}{q}",
        "{last} quarter {y}",
        "{first}-{last} {y}",
        "{last} {y}",
        "1 {first} {y}",
        "{y} Qtr {q}",
    ],
)
def test_quarters(form, read_text):
    labels = [
        form.format(
            y=one.year,
            yy=f"{one.year % 100:02}",
            q=one.quarter,
            r=ROMAN[one.quarter - 1],
            first=f"{one.start_time:%b}",
            last=f"{one.end_time:%B}",
        )
        for one in QUARTERS
    ]
    assert_reads(read_text, labels, QUARTERS)


@pytest.mark.parametrize(
    "form", ["{}", "{}.0", "{}*", "{} p", "{} 1)", "{0} [YR{0}]", "Tahun {}", "{}年", "{}-01-01", "31/12/{}"]
)
def test_years(form, read_text):
    assert_reads(
        read_text, [form.format(year) for year in range(2015, 2021)], pd.period_range("2015", "2020", freq="Y")
    )


def test_spreadsheet_dates(workbook, contents):
    rows = [["month", "n"], [datetime.date(2024, 1, 31), 1], [datetime.datetime(2024, 2, 15, 9, 30), 2.125]]
    assert contents(read(workbook({"Sheet1": rows}))) == {"n": ("2024-01", 1, 2.125)}


def test_one_date_settles_the_order_of_all(read_text, contents):
    assert contents(read_text("d,n\n03/01/2024,1\n04/02/2024,2\n13/03/2024,3")) == {"n": ("2024-01", 1, 2, 3)}


def test_an_open_day_order_is_asked(read_text, contents):
    text = "d,n\n01/02/2024,1\n02/03/2024,2\n03/04/2024,3"
    with pytest.raises(Question) as question:
        read_text(text)
    assert question.value.option == "day_order"
    assert contents(read_text(text, day_order="day_first")) == {"n": ("2024-02", 1, 2, 3)}
    assert contents(read_text(text, day_order="month_first")) == {"n": ("2024-01", 1, 2, 3)}


def days(first, last, step="D", title="date"):
    return "\n".join([f"{title},n", *(f"{day:%d/%m/%Y},7" for day in pd.date_range(first, last, freq=step))])


def test_days_are_summed_or_averaged_as_asked(read_text, contents):
    text = days("2024-01-20", "2024-04-10")
    with pytest.raises(Question, match="daily"):
        read_text(text)
    summed = read_text(text, aggregate="sum")
    assert contents(summed) == {"n": ("2024-02", 7 * 29, 7 * 31)}
    assert "Jan 2024 and Apr 2024" in summed.warnings[0]
    assert contents(read_text(text, aggregate="mean")) == {"n": ("2024-02", 7, 7)}


def test_working_days_make_whole_months(read_text, contents):
    assert contents(read_text(days("2024-01-01", "2024-02-29", "B"), aggregate="sum")) == {
        "n": ("2024-01", 7 * 23, 7 * 21)
    }


def test_weeks_are_shared_between_months(read_text, contents):
    starting, ending = days("2024-01-01", "2024-03-04", "7D"), days("2024-01-07", "2024-03-10", "7D", "week ending")
    numbered = "week,n\n" + "\n".join(f"2024-W{week:02},7" for week in range(1, 11))
    apart = "year,week,n\n" + "\n".join(f"2024,{week},7" for week in range(1, 11))
    for text in (starting, ending, numbered, apart):
        assert contents(read_text(text, aggregate="sum")) == {"n": ("2024-01", 31, 29)}


def test_year_month_and_day_columns(read_text, contents):
    rows = (f"{day.year},{day.month},{day.day},2" for day in pd.date_range("2024-01-01", "2024-02-29"))
    assert contents(read_text("year,month,day,n\n" + "\n".join(rows), aggregate="sum")) == {"n": ("2024-01", 62, 58)}


def test_months_become_quarters(read_text, contents):
    text = "month,n\n" + "\n".join(f"2024-{month:02},{month}" for month in range(3, 11))
    assert contents(read_text(text, frequency="quarterly", aggregate="sum")) == {"n": ("2024-Q2", 15, 24)}


def test_a_bare_column_asks_for_its_start(read_text, contents):
    for text, name in (("110\n120\n\n135", "value"), ("guests\n110\n120\nna\n135", "guests")):
        with pytest.raises(Question) as question:
            read_text(text, "guests 2024.csv")
        assert question.value.option == "first_period"
        assert contents(read_text(text, first_period="2023-Q4")) == {name: ("2023-Q4", 110, 120, None, 135)}


def test_months_with_no_year_ask_for_it(read_text, contents):
    text = "area,Jan,Feb\nNorth,1,2"
    with pytest.raises(Question, match="which year"):
        read_text(text, "export_2025-03-14.csv")
    assert contents(read_text(text, first_period="2022-01")) == {"North": ("2022-01", 1, 2)}
    assert contents(read_text(text, "guests_2021.csv")) == {"North": ("2021-01", 1, 2)}


@pytest.mark.parametrize(
    "text", ["Year,Nov,Dec,Jan\n2024,1,2,3", "year,month,value\n2024,Nov,1\n2024,Dec,2\n2024,Jan,3"]
)
def test_financial_years_ask_where_they_begin(text, read_text, contents):
    with pytest.raises(Question, match="2024-11 or 2023-11"):
        read_text(text)
    assert contents(read_text(text, first_period="2023-11")) == {"value": ("2023-11", 1, 2, 3)}


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (["13/01/2024", "02/14/2024", "15/03/2024"], "two orders"),
        (["2023-S1", "2023-S2", "2024-S1"], "half-years"),
        (["Apr 2024", "Apr-May 2024", "Apr-Jun 2024", "Apr-Jul 2024", "Apr-Aug 2024"], "running totals"),
        (["Jan-Mar 2024", "Feb-Apr 2024", "Mar-May 2024", "Apr-Jun 2024", "May-Jul 2024"], "rolling"),
        ([f"{day:%b %d}" for day in pd.date_range("2024-01-01", periods=70)], "in which year"),
    ],
)
def test_periods_that_cannot_be_used_are_refused(labels, cause, read_text):
    for text in both_ways(labels):
        with pytest.raises(InputError, match=cause):
            read_text(text)


@pytest.mark.parametrize("form", ["{year}T{roman}", "{year} Q{roman}", "{roman}T {year}"])
def test_quarters_by_a_letter_and_a_roman_numeral(form, read_text):
    assert_reads(read_text, [form.format(year=one.year, roman=ROMAN[one.quarter - 1]) for one in QUARTERS], QUARTERS)


def test_codes_are_not_short_months_or_quarters(read_text):
    assert read_text("month,AG,TI\nJan 2024,1,2\nFeb 2024,3,5\nMar 2024,4,9").dataset.names == ("AG", "TI")


@pytest.mark.parametrize("header", ["year,t,n", "year,,n"])
def test_a_counter_of_twelve_years_is_not_their_months(header, read_text):
    dataset = read_text(header + "".join(f"\n{2009 + n},{n},{500 + n * n}" for n in range(1, 13))).dataset
    assert (dataset.names, str(dataset.start)) == (("n",), "2010")
