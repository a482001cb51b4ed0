import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import PATIENCE, chromium_path, launch, serving


@pytest.fixture(scope="session")
def server():
    """The address of a dashboard that the tests share. Each page is a visitor of its own."""
    with serving() as (address, _):
        yield address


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
