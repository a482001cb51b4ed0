"""A real server on localhost and a real Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
PATIENCE = 120_000
expect.set_options(timeout=60_000)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command=None, cwd=ROOT, **environment):
    """Run the dashboard, or another command that takes its port last, and give its address and process."""
    port = free_port()
    command = command or [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), "--server.port"]
    server = subprocess.Popen([*command, str(port)], cwd=cwd, env=os.environ | environment, stdout=subprocess.DEVNULL)
    try:
        address, deadline = f"http://localhost:{port}", time.monotonic() + PATIENCE / 1000
        while not _healthy(address):
            assert server.poll() is None, "The server stopped while starting."
            assert time.monotonic() < deadline, "The server did not start."
            time.sleep(0.02)
        yield address, server
    finally:
        server.kill()
        server.wait()


def _healthy(address):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}/_stcore/health", timeout=5):
            return True
    except OSError:
        return False


def chromium_path(playwright):
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    own = playwright.chromium.executable_path
    return found or (own if Path(own).exists() else None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(playwright), args=["--disable-gpu"])


def settle(page):
    """Wait until the script has stayed finished for a moment, and check that it did not crash."""
    page.wait_for_function(
        """() => {
            const app = document.querySelector('[data-testid=stApp]');
            const busy = app?.dataset.testScriptState !== 'notRunning'
                || document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
            if (busy || !window.quietSince) window.quietSince = performance.now();
            if (performance.now() - window.quietSince < 400) return false;
            window.quietSince = 0;
            return true;
        }""",
        timeout=PATIENCE,
    )
    assert page.get_by_test_id("stException").count() == 0, "The page crashed."


def visit(page, address):
    page.goto(address)
    page.locator(".js-plotly-plot, [data-testid=stException]").first.wait_for(timeout=PATIENCE)
    settle(page)


def go_to(page, title):
    """Change page as a user does, keeping the session."""
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    settle(page)


def choose(page, label, option):
    """The list closes if the page shifts under it, so it is opened again, as a user would."""
    box = page.get_by_role("combobox", name=label).first
    for tries_left in (2, 1, 0):
        box.click()
        box.fill(option)
        try:
            page.get_by_role("option", name=option).first.click(timeout=10_000)
            break
        except BrowserTimeout:
            if not tries_left:
                raise
            box.blur()
            settle(page)
    settle(page)


def upload(page, name, content):
    """Load a file through the Data page."""
    go_to(page, "Data")
    file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_role("combobox", name="Data", exact=True)).to_have_value(name)
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def download(page, name):
    """The path of the file that a button gives."""
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    return started.value.path()


def traces(page):
    """The values that the first chart has drawn, by trace name."""
    return page.evaluate(
        """() => Object.fromEntries(document.querySelector('.js-plotly-plot')._fullData.map(
            trace => [trace.name, Array.from(trace.y)]))"""
    )
