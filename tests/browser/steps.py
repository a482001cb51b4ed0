"""What a planner does on the pages, shared by the tests of plans, projects and privacy."""

from playwright.sync_api import expect

from tests.browser.driver import settle


def press(page, name, role="button"):
    page.get_by_role(role, name=name).last.click()
    settle(page)


def type_in(page, label, text):
    box = page.get_by_role("textbox", name=label)
    box.fill(text)
    box.press("Enter")
    settle(page)


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def upload_data(page, files, series):
    """On the Data page. `series` is part of the name that should then be chosen."""
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(files)
    expect(page.get_by_test_id("stSidebar")).not_to_contain_text("Tourism Research Australia")
    settle(page)
    assert series in page.get_by_role("combobox", name="Series").first.input_value()


def upload_to_project(page, label, files):
    uploader = page.get_by_test_id("stFileUploader").filter(has_text=label)
    if not uploader.is_visible():
        page.get_by_test_id("stSidebar").get_by_text("Project", exact=True).click()
        settle(page)
    uploader.locator("input[type=file]").set_input_files(files)


def downloads(page, *buttons):
    """The bytes behind buttons of the Download panel."""
    page.get_by_test_id("stMain").get_by_test_id("stPopoverButton").filter(has_text="Download").click()
    settle(page)
    contents = []
    for name in buttons:
        with page.expect_download() as started:
            page.get_by_role("button", name=name).click()
        contents.append(started.value.path().read_bytes())
    page.keyboard.press("Escape")
    settle(page)
    return contents


def traces(page):
    """The first chart's lines, each as its name and values."""
    return page.evaluate("document.querySelector('.js-plotly-plot')._fullData.map(t => [t.name, Array.from(t.y)])")
