"""A real dashboard server, and a Chromium page on it that cannot reach past this machine's loopback."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from dashboard.state.storage import new_id
from recovery_core.home import HOME_VARIABLE
from recovery_core.incident import SUFFIX, load_incident, save_incident

LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 768, "height": 1024}
PHONE = {"width": 390, "height": 844}
# Generous, because the first plan on a machine compiles the planner.
TIMEOUT_MS = 60_000
PLAN_TIMEOUT_MS = 300_000
FEATURES_OFF = (
    # Chromium draws parts of each window as web pages, which adds over half to the cost of opening a tab.
    "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup,WebUIReloadButton,"
    "SpareRendererForSitePerProcess,"
    # This list replaces Playwright's, so it repeats those that would use the network or upset a test.
    "AimEnabled,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,"
    "HttpsUpgrades,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,"
    "PreconnectToSearch,ThirdPartyStoragePartitioning"
)
# Sets `runIsDue` from a request for a run of the page until the end of a run that began after it. The messages are
# protocol buffers, whose fields each begin with a number that holds their own number and their type.
WATCH_RUNS = Template("""window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", ({ data }) => {
            const fields = this.fields(new Uint8Array(data));
            if (fields.has($began)) this.hasBegun = true;
            if (this.hasBegun && (fields.get($ended) ?? $cut) !== $cut) window.runIsDue = false;
        });
        this.addEventListener("close", () => (window.runIsDue = false));
    }
    send(data) {
        if (this.fields(data).has($asked)) [window.runIsDue, this.hasBegun] = [true, false];
        super.send(data);
    }
    fields(bytes) {
        const found = new Map();
        let at = 0;
        const number = () => (bytes[at] & 127) + (bytes[at++] & 128 ? 128 * number() : 0);
        while (at < bytes.length) {
            const [field, value] = [number(), number()];
            found.set(field >> 3, value);
            if ((field & 7) === 2) at += value;
        }
        return found;
    }
}""").substitute(
    asked=BackMsg.RERUN_SCRIPT_FIELD_NUMBER,
    began=ForwardMsg.NEW_SESSION_FIELD_NUMBER,
    ended=ForwardMsg.SCRIPT_FINISHED_FIELD_NUMBER,
    cut=ForwardMsg.FINISHED_EARLY_FOR_RERUN,
)
# It must hold twice, since one part of the page may be about to set another to work.
AT_REST = """async (timeoutMs) => {
    const rests = () => !window.runIsDue
        && document.querySelector("[data-testid=stApp]")?.dataset.testScriptState === "notRunning"
        && document.querySelector(".st-key-stage iframe")?.contentDocument?.querySelector("#map_div[data-state=ready]");
    const deadline = Date.now() + timeoutMs;
    for (let times = 0; times < 2 && Date.now() < deadline; times = rests() ? times + 1 : 0) {
        await new Promise((go) => setTimeout(go, 40));
    }
    return Date.now() < deadline;
}"""
# A card that opens may pan the map, and one that closes takes the mouse until it has faded.
STILL = """(async () => {
    const deadline = Date.now() + 3000;
    const fades = () => [...document.querySelectorAll(".leaflet-popup")].some((card) => card.style.opacity === "0");
    const moves = () => fades() || document.querySelector(".leaflet-pan-anim");
    while (moves() && Date.now() < deadline) await new Promise((go) => setTimeout(go, 20));
})()"""


def find_chromium():
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    # Should a request slip past the page's own block, no outside name resolves.
    no_names = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    expect.set_options(timeout=TIMEOUT_MS)
    light = ["--disable-gpu", "--disable-software-rasterizer", f"--disable-features={FEATURES_OFF}"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=[*quiet, no_names, *light])


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    """`trailer-dashboard`, saving its incidents under `home`. It downloads no terrain."""

    def __init__(self, home, *flags):
        self.home, self.flags = Path(home), [str(flag) for flag in flags]
        self.port = free_port()
        self.home.mkdir(parents=True, exist_ok=True)
        self._log = self.home / "server.log"

    def __enter__(self):
        try:
            return self.start()
        except RuntimeError:
            # Another worker may have taken the port before the server did.
            self.port = free_port()
            return self.start()

    def __exit__(self, *_):
        self.kill()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"

    def link_to(self, incident):
        """Store an incident on the server, and return the link that opens it."""
        incident_id = new_id()
        save_incident(incident, self.home / "incidents" / f"{incident_id}{SUFFIX}")
        return f"{self.url}?incident={incident_id}"

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    def start(self):
        command = [sys.executable, "-m", "dashboard.launch", "--port", str(self.port), *self.flags]
        with self._log.open("w") as log:
            environment = os.environ | {"TRAILER_PLAN_DEM_URL": "off", HOME_VARIABLE: str(self.home)}
            self.process = subprocess.Popen(command, stdout=log, stderr=subprocess.STDOUT, env=environment)
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        while "Ctrl+C" not in self.output:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"The dashboard did not start:\n{self.output}")
            time.sleep(0.05)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()


def blocked_context(browser, outside, viewport=LAPTOP, script="", **options):
    """A browser of its own, with its own cookies. Requests off loopback are stopped, and added to `outside`.

    `script` runs first in each of its pages.
    """

    def block(route):
        outside.append(route.request.url)
        route.abort()

    context = browser.new_context(viewport=viewport, **options)
    context.set_default_timeout(TIMEOUT_MS)
    context.add_init_script(f"{script};{WATCH_RUNS}")
    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), block)
    return context


class Dashboard:
    """One tab, used as a planner uses it. `faults` collects script errors and alert boxes."""

    def __init__(self, context, server, url=None):
        self.context, self.server, self.faults = context, server, []
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or str(error)))
        self.page.on("dialog", lambda dialog: (self.faults.append(f"alert: {dialog.message}"), dialog.dismiss()))
        self.map = self.page.frame_locator(".st-key-stage iframe")
        self.panel = self.page.locator(".st-key-panel")
        self.figures = self.page.locator(".figures")
        self.verdict = self.page.locator(".verdict")
        self.messages = self.page.locator(".st-key-messages")
        self.card = self.map.locator(".leaflet-popup .card").last
        self.page.goto(url or server.url)
        self.settle()

    def settle(self):
        """Wait until the page has run, the map has its layers and nothing is being proven."""
        assert self.page.evaluate(AT_REST, TIMEOUT_MS), "The page never came to rest"

    @property
    def path(self):
        """The incident's file."""
        self.page.wait_for_url(re.compile("incident="))
        return self.server.home / "incidents" / (urlsplit(self.page.url).query[-32:] + SUFFIX)

    @property
    def saved(self):
        """The incident as it is on disk."""
        return load_incident(self.path)

    def until(self, condition, *, settle=True):
        """Wait for the saved incident to meet a condition, and return it."""
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        while not condition(self.saved):
            assert time.monotonic() < deadline, "The saved incident never met the condition"
            self.page.wait_for_timeout(50)
        if settle:
            self.settle()
        return self.saved

    def button(self, name, within=None):
        named = re.compile(rf"^(\w+ icon |\w+_\w+ |[a-z]+ )?{re.escape(name)}$")
        return (within or self.page).get_by_role("button", name=named).locator("visible=true").first

    def press(self, name, within=None):
        self.button(name, within).click()
        self.settle()

    def expect_verdict(self, tone, words=""):
        """Wait for the strip's verdict to have a tone, and to hold some words."""
        expect(self.verdict).to_have_class(f"verdict {tone}")
        expect(self.verdict).to_contain_text(words)

    def step(self, number):
        tab = self.page.get_by_role("tab", name=re.compile(rf"^{number}"))
        if tab.get_attribute("aria-selected") != "true":
            tab.click()
            self.settle()

    def section(self, title):
        """Open a section of the step that is shown, and return it."""
        heading = self.page.locator("summary", has_text=re.compile(re.escape(title)))
        section = self.panel.locator("details", has=heading).locator("visible=true").first
        if section.get_attribute("open") is None:
            section.locator("summary").first.click()
            self.settle()
        return section

    def box(self, label, within=None):
        return (within or self.page).get_by_label(label).and_(self.page.locator("input")).locator("visible=true").first

    def type(self, label, value, within=None):
        """Enter a value, and do not wait for the page."""
        self.box(label, within).fill(str(value))
        self.page.keyboard.press("Enter")

    def fill(self, label, value, within=None):
        self.type(label, value, within)
        self.settle()

    def upload(self, path, within=None):
        """Give a file to the first uploader of the step that is shown, or of `within`."""
        zone = (within or self.panel).get_by_test_id("stFileUploaderDropzone").locator("visible=true").first
        with self.page.expect_response(re.compile("upload_file")):
            zone.locator("input[type=file]").set_input_files(path)
        self.settle()

    def open_demo(self):
        self.button("Open the demo").click()
        expect(self.verdict).to_have_text("No plan yet")
        self.settle()

    def plan(self, button="Plan"):
        """Plan in step 3, wait for the result, and return the saved incident."""
        self.step(3)
        self.press(button)
        expect(self.figures).to_be_visible(timeout=PLAN_TIMEOUT_MS)
        return self.until(lambda incident: incident.planned_for and not incident.out_of_date)

    def download(self, label):
        """Click a download in step 4, and return Playwright's record of it."""
        self.step(4)
        with self.page.expect_download() as started:
            self.button(label).click()
        return started.value

    def leaflet(self, expression, argument=None):
        """Evaluate JavaScript in the map's frame, where `map` is Leaflet's map and `given` the argument."""
        return self.map.locator("body").evaluate(f"(_, given) => {expression}", argument)

    def look_at(self, longitude, latitude, zoom):
        self.leaflet("void map.setView([given[1], given[0]], given[2], {animate: false})", [longitude, latitude, zoom])

    def pixel(self, longitude, latitude):
        """Where a position is in the window, once the map has stopped moving."""
        self.leaflet(STILL)
        point = self.leaflet("map.latLngToContainerPoint([given[1], given[0]])", [longitude, latitude])
        frame = self.page.locator(".st-key-stage iframe").bounding_box()
        return frame["x"] + point["x"], frame["y"] + point["y"]

    def click_at(self, longitude, latitude):
        self.page.mouse.move(*self.pixel(longitude, latitude))
        # Leaflet.draw ignores a corner that follows the last within 50 ms.
        self.page.wait_for_timeout(120)
        self.page.mouse.click(*self.pixel(longitude, latitude))

    def drag(self, start, end):
        """Drag between two positions, each a longitude and latitude."""
        first, last = self.pixel(*start), self.pixel(*end)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        self.page.mouse.move(*last, steps=6)
        self.page.mouse.up()

    def choose_tool(self, shape, role="Forbidden zone"):
        self.map.get_by_label("What to draw").select_option(label=role)
        self.map.get_by_label(f"Draw a {shape}").click()

    def search(self, text):
        box = self.map.get_by_label("Go to")
        box.fill(text)
        box.press("Enter")
        self.settle()
