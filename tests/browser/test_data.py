import io

import pandas as pd
import pytest
import xlsxwriter
from playwright.sync_api import expect

from tests.browser.driver import (
    choose,
    drop_files,
    file,
    open_tab,
    press,
    settle,
    type_in,
    visit,
)

pytestmark = pytest.mark.browser

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def upload(page, **files):
    drop_files(page, [file(f"{name}.csv", text) for name, text in files.items()])


def plotted(page):
    return page.evaluate("Array.from(document.querySelector('.js-plotly-plot')._fullData[0].y)")


def test_files_are_joined_corrected_trimmed_and_summed(server, page):
    def year(last):
        return f"area,{MONTHS}\n**North** ![a](b),{'5000,' * 11}{last}\nSouth,{'10,' * 11}10"

    visit(page, f"{server}/data")
    upload(page, guests_2023=year(5000), guests_2024=year(510))
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("2 monthly series, from Jan 2023 to Dec 2024")
    expect(main).to_contain_text("Suspect value in **North** ![a](b), Dec 2024")
    expect(main).to_contain_text("taken from the file's name")

    open_tab(page, "Correct and trim")
    grid = main.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    grid.dblclick(position={"x": grid.bounding_box()["width"] * 0.37, "y": 52})
    page.locator(".gdg-input").fill("5100")
    page.keyboard.press("Enter")
    expect(main).to_contain_text("Dec 2024: the value was set to 5,100")
    settle(page)
    expect(main).not_to_contain_text("Suspect value")
    choose(page, "Start", "Nov 2024")
    assert plotted(page) == [5000, 5100]

    open_tab(page, "Find and sum series")
    press(page, "Sum the 2 listed")
    assert plotted(page) == [5010, 5110]


def test_a_refusal_keeps_the_data_and_a_question_can_be_answered(server, page):
    visit(page, f"{server}/data")
    main, sample = page.get_by_test_id("stMain"), plotted(page)
    upload(page, letter="Dear colleague, the figures will follow.")
    expect(main).to_contain_text("No numbers were found")
    assert plotted(page) == sample

    press(page, "Paste cells")
    page.get_by_label("Cells copied from a spreadsheet").fill("guests\n1.250\n2.500")
    press(page, "Read these cells")
    type_in(page, "First period", "2023-Q4")
    press(page, "A comma")
    expect(main).to_contain_text("1 quarterly series, from 2023 Q4 to 2024 Q1")
    assert plotted(page) == [1250, 2500]

    open_tab(page, "Reading options")
    choose(page, "Decimal mark", "A point")
    press(page, "Read again")
    assert plotted(page) == [1.25, 2.5]


def test_a_long_reading_can_be_stopped(server, page):
    target = io.BytesIO()
    with xlsxwriter.Workbook(target, {"in_memory": True}) as book:
        for town in range(1000):
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["year", 2023, 2024])
            sheet.write_column(0, 1, [f"Town {town}x", 5000, 6000])
    visit(page, f"{server}/data")
    main = page.get_by_test_id("stMain")
    main.locator("input[type=file]").first.set_input_files(file("towns.xlsx", target.getvalue()))
    main.get_by_role("button", name="Stop").click()
    settle(page)
    expect(main).to_contain_text("Simulated archipelago")
    expect(main).not_to_contain_text("Town 0x")


def tell(page, line, role):
    page.get_by_role("button", name=line, exact=True).click()
    page.get_by_role("menuitem", name=role).first.click()
    settle(page)


def test_a_table_is_mended_by_pointing_and_next_month_s_file_follows(page, server):
    visit(page, f"{server}/data")
    main = page.get_by_test_id("stMain")
    upload(page, first="Guests 2024\narea,P01,P02,P03\n<b>North</b>,110,120,135\nPlan,7,9,8")
    expect(main).to_contain_text("No periods were found")
    tell(page, "Row 2", "Periods")
    expect(main).to_contain_text("2 monthly series")
    tell(page, "Column A", "Names")
    expect(page.get_by_test_id("stToast")).to_contain_text("That leaves the series as they were.")
    tell(page, "Row 4", "Nothing")
    expect(main).to_contain_text("1 monthly series")
    expect(page.locator("td.names")).to_have_text("<b>North</b>")

    upload(page, later="Guests 2024\narea,P01,P02,P03,P04\nPlan,7,9,8,6\n<b>North</b>,110,120,135,150")
    press(page, "Add as newer data")
    expect(main).to_contain_text("1 monthly series, from Jan 2024 to Apr 2024")


def test_several_lines_are_told_at_once_and_a_label_is_retyped(page, server):
    visit(page, f"{server}/data")
    upload(
        page, first="month,N,Fare,Tax\n2023-12,9,9,9\n2024-01,110,7,1\n2024-02,120,8,5\n2024-03,135,3,2\n2024-04,1,4,4"
    )
    page.keyboard.down("Control")
    for row in ("Row 2", "Row 6"):
        page.get_by_role("button", name=row).click()
    page.keyboard.up("Control")
    page.get_by_role("menuitem", name="Nothing").click()
    expect(page.get_by_test_id("stMain")).to_contain_text("from Jan 2024 to Mar 2024")
    settle(page)
    page.get_by_role("button", name="Column D").hover()
    page.mouse.down()
    page.get_by_role("button", name="Column C").hover()
    page.mouse.up()
    page.get_by_role("menuitem", name="Nothing").click()
    expect(page.get_by_test_id("stMain")).to_contain_text("1 monthly series")
    settle(page)
    page.locator("td.names").click()
    page.get_by_label("Read this text as").fill("<i>North</i>")
    page.keyboard.press("Enter")
    expect(page.locator("td.names")).to_have_text("<i>North</i>")
    assert plotted(page) == [110, 120, 135]


def test_next_month_s_file_is_not_asked_what_the_first_was(page, server):
    def days(count):
        return "day,guests\n" + "\n".join(f"{day},10" for day in pd.period_range("2024-01-01", periods=count))

    visit(page, f"{server}/data")
    upload(page, first=days(91))
    press(page, "Add them up")
    upload(page, later=days(121))
    press(page, "Add as newer data")
    assert plotted(page) == [310, 290, 310, 300]


def test_a_list_of_records_can_be_read_as_a_table(page, server):
    days = pd.period_range("2024-01-01", "2024-02-29")
    rows = (f"{day},guest{place}@example.org,2,3" for place, day in enumerate(days))
    visit(page, f"{server}/data")
    upload(page, log="\n".join(["Arrival,E-mail,Guests,Nights", *rows]))
    assert plotted(page) == [62, 58]
    press(page, "These are not records")
    press(page, "Add them up")
    expect(page.get_by_test_id("stMain")).to_contain_text("2 monthly series, from Jan 2024 to Feb 2024")
    expect(page.get_by_test_id("stMain")).not_to_contain_text("example.org")
