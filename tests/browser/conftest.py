import os
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from dashboard.state import edits
from tests.browser.driver import Dashboard, Server, blocked_context, find_chromium, launch_chromium
from tests.conftest import NO_CHROMIUM
from tests.dashboard import samples

# With no graphics card, painting takes about half of the browser's time. A page that is wholly transparent is laid out
# and clicked as any other, and its canvases are drawn, but it is not painted.
UNPAINTED = "addEventListener('DOMContentLoaded', () => self === top && (document.documentElement.style.opacity = 0))"


@pytest.fixture(scope="package")
def browser():
    """One for each worker. It closes with the package, as Playwright's event loop would upset other tests."""
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(NO_CHROMIUM)
    with sync_playwright() as playwright, launch_chromium(playwright) as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """One server for each worker. Each test's browser has its own cookies, and so its own incidents."""
    with Server(tmp_path_factory.mktemp("home")) as server:
        yield server


@pytest.fixture
def outside():
    """The requests off loopback that were blocked. A test that expects some must clear them."""
    requests = []
    yield requests
    assert requests == []


@pytest.fixture
def open_dashboard(browser, outside, request):
    """Open a tab: in a new browser, or `beside` another. Afterwards neither page nor server may have failed.

    Only a tab that is `painted` shows in a screenshot.
    """
    opened = []

    def open_tab(server=None, url=None, *, beside=None, painted=False, script="", **options):
        script += ";" + UNPAINTED * (not painted)
        server = server or (beside.server if beside else request.getfixturevalue("server"))
        context = beside.context if beside else blocked_context(browser, outside, script=script, **options)
        already = len(server.output)
        opened.append((Dashboard(context, server, url), already))
        return opened[-1][0]

    yield open_tab
    for tab, _ in opened:
        tab.context.close()
    for tab, already in opened:
        assert tab.faults == []
        assert "Traceback" not in tab.server.output[already:]


@pytest.fixture
def dashboard(open_dashboard):
    """A blank incident at 1366 by 768."""
    return open_dashboard()


@pytest.fixture
def open_incident(open_dashboard, server):
    """Open a tab on an incident that was made in Python, which is far quicker than making it on the page."""
    return lambda incident, **options: open_dashboard(server, server.link_to(incident), **options)


@pytest.fixture
def loaded(open_incident):
    """The three stations and the area of `files`, at step 2."""
    incident = edits.set_options(samples.incident(), effort="quick")
    dashboard = open_incident(replace(incident, name="masts", inventory_name="masts.csv"))
    dashboard.step(2)
    return dashboard
