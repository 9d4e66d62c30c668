"""Fixtures: a real Chromium whose console must stay clean, and the real binary."""

import os
import signal
import subprocess

import pytest
from driver import AMOEBOT, Viewer
from playwright.sync_api import expect, sync_playwright

# Generous, because every wait ends as soon as its condition holds.
PATIENCE_MILLISECONDS = 60_000
LAPTOP = {"width": 1280, "height": 760}


@pytest.fixture(scope="session")
def browser():
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=os.environ["CHROMIUM"])
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, serve):
    """Opens a URL in a new window. An error that the test has not taken fails it.

    It asks for `serve` so that windows close before their servers stop.
    """
    viewers = []

    def open_window(url, **options):
        page = browser.new_page(**{"viewport": LAPTOP, **options})
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        viewers.append(Viewer(page, url))
        return viewers[-1]

    yield open_window
    for viewer in viewers:
        viewer.page.close()
    assert [error for viewer in viewers for error in viewer.errors] == []


@pytest.fixture
def serve():
    """Starts `amoebot serve`, and gives its process and its URL."""
    servers = []

    def start(*flags):
        server = subprocess.Popen([AMOEBOT, "serve", *flags], stdout=subprocess.PIPE, text=True)
        servers.append(server)
        return server, server.stdout.readline().strip()

    yield start
    for server in servers:
        server.send_signal(signal.SIGINT)
    assert [server.wait(timeout=60) for server in servers] == [130] * len(servers)
