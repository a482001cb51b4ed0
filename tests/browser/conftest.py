import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import PATIENCE, chromium_path, launch, serving


def pytest_collection_modifyitems(items):
    """A click can lose a race with a redraw on a busy machine, so a browser test gets a second, reported, try."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1))


@pytest.fixture(scope="session")
def shared_server():
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def server(shared_server):
    """The address of a dashboard that the tests share. Each page is a visitor of its own."""
    return shared_server[0]


@pytest.fixture(scope="session")
def server_process(shared_server):
    return shared_server[1]


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not chromium_path(playwright):
            pytest.skip("Chromium was not found. Install it, or name it in CHROMIUM.")
        yield launch(playwright)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.set_default_timeout(PATIENCE)
        yield context.new_page()
