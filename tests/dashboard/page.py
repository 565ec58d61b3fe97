"""The real page without a browser, through Streamlit's AppTest. It has the verbs of the browser's driver.

It runs no JavaScript, so the map is not drawn: `on_map` sends the events that the map would.
"""

import html
import logging
import re
import time
from functools import cache
from pathlib import Path
from unittest import mock

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Block, Widget

import dashboard
from dashboard.state import storage
from dashboard.state.session import STEPS, Session
from recovery_core.incident import load_incident, save_incident

# Generous, because the first plan on a machine compiles the planner.
TIMEOUT_S = 300
_MARKUP = re.compile(r"\\(.)|:gray\[\]|\*\*|:\w+-badge\[([^]]*)\]")
_TEXTS = ("markdown", "caption", "subheader", "error", "warning", "info", "success")
_INPUTS = ("text_input", "number_input", "selectbox", "multiselect", "button_group", "checkbox")
# AppTest reaches the session's state from the test's own thread, which Streamlit would warn of each time.
logging.getLogger("streamlit.runtime.scriptrunner_utils.script_run_context").disabled = True


def _as_read(markdown):
    return _MARKUP.sub(lambda found: found[1] or found[2] or "", markdown)


def _words(node):
    if node.type in _TEXTS:
        return _as_read(node.value)
    if node.type == "html":
        return html.unescape(re.sub(r"(?s)<style.*?</style>|<script.*?</script>|<[^>]*>", " ", node.proto.body))
    if node.type == "progress":
        return _as_read(node.proto.text)
    if node.type == "vega_lite_chart":
        return " ".join(re.findall(r'"(?:title|text)": "([^"]*)"', node.proto.spec))
    if node.type == "dataframe":
        return node.value.to_string()
    return _as_read(getattr(node, "label", ""))


def _visible(block, step):
    """All that is in a block, but for what lies in a closed section or in another step."""
    for node in block.children.values():
        if node.type == "tab" and node.label != step:
            continue
        yield node
        if isinstance(node, Block) and (node.type != "expander" or node.proto.expanded or not node.proto.id):
            yield from _visible(node, step)


@cache
def _components():
    """AppTest would search every installed package for components, once for each page."""
    return BidiComponentManager()


class Page:
    """One tab. `within` is the title of a section, which is opened if need be.

    Attributes:
        app: Streamlit's AppTest, for what the verbs do not reach.
        session: The tab's `Session`.
        downloaded_as: The name of the last download.
    """

    def __init__(self, incident_id=None, browser_id=None, *, wait=True):
        self.app = AppTest.from_file(Path(dashboard.__file__).with_name("app.py"), default_timeout=TIMEOUT_S)
        self.app._bidi_component_manager = _components()
        self.session = self.app.session_state["session"] = Session(browser_id or storage.new_id())
        self.app.query_params = {"incident": incident_id} if incident_id else {}
        self._storage = MemoryMediaFileStorage("/media")
        self._media = MediaFileManager(self._storage)
        self._events = 0
        self.run()
        if wait:
            self._rest()

    @classmethod
    def of(cls, incident):
        """Store an incident, and open it."""
        incident_id = storage.new_id()
        save_incident(incident, storage.incident_path(incident_id))
        return cls(incident_id)

    def another_tab(self, *, wait=True):
        """A second tab of this browser on the incident. It is also what a reload gives."""
        return Page(self.app.query_params.get("incident"), self.session.browser_id, wait=wait)

    def run(self):
        """Run the page once."""
        with mock.patch("streamlit.testing.v1.app_test.MediaFileManager", return_value=self._media):
            self.app.run()
        assert not self.app.exception, "\n".join([self.app.exception[0].message, *self.app.exception[0].stack_trace])

    def settle(self):
        """Run the page, and again until nothing is being planned, loaded or worked out."""
        self.run()
        self._rest()

    def _rest(self):
        deadline = time.monotonic() + TIMEOUT_S
        session = self.session
        while True:
            workspace = session.workspace
            is_busy = workspace.running or workspace.loading or workspace.findings.peek(workspace.incident).pending
            if not is_busy and session.behind:
                self.run()
            elif not (is_busy or session.findings.pending or session.awaits_result):
                return
            assert time.monotonic() < deadline, "The page never came to rest"
            time.sleep(0.005)

    @property
    def saved(self):
        """The incident as it is on disk."""
        return load_incident(storage.incident_path(self.session.workspace.incident_id))

    @property
    def scene(self):
        """What the map is sent."""
        return self.app.session_state["feed"].exchange(page="test", done=[])

    def elements(self, *types, within=None):
        """The elements of some types that a planner can see."""
        block = self.section(within) if within else self.app.main
        return [node for node in _visible(block, self.session.step) if not types or node.type in types]

    def text(self, *types, within=None):
        """All that can be read, a line for each element. `text("warning")` gives the warnings alone."""
        lines = (" ".join(_words(node).split()) for node in self.elements(*types, within=within))
        return "\n".join(filter(None, lines))

    @property
    def messages(self):
        """The errors and notices that are pinned over the steps."""
        blocks = [node for node in self.elements() if isinstance(node, Block) and node._block_id.endswith("messages")]
        return "\n".join(_words(node) for block in blocks for node in block if node.type in _TEXTS)

    @property
    def verdict(self):
        """The tone and the words of the verdict over the map."""
        markup = "".join(node.proto.body for node in self.elements("html"))
        tone, words = re.search(r'class="verdict (\w+)"[^>]*>([^<]*)', markup).groups()
        return tone, html.unescape(words)

    def find(self, label, *types, within=None):
        """The first widget with this label, or else the first whose label begins so."""
        widgets = [node for node in self.elements(*types, within=within) if isinstance(node, Widget)]
        found = [node for node in widgets if _words(node) == label]
        found += [node for node in widgets if _words(node).startswith(label)]
        assert found, f"No {label!r} among {[_words(node) for node in widgets]}"
        return found[0]

    def value(self, label, within=None):
        """What an input shows."""
        return self.find(label, *_INPUTS, within=within).value

    def _set_open(self, block):
        self.app.session_state[block.proto.id.split("-", 2)[2]] = True
        self.settle()

    def step(self, number):
        if self.session.step != STEPS[number - 1]:
            self.app.session_state["step"] = STEPS[number - 1]
            self.settle()

    def section(self, title):
        """Open a section of the step that is shown, and return its block."""
        found = [node for node in self.elements("expander") if _words(node).startswith(title)]
        assert found, f"No section {title!r} in:\n{self.text('expander')}"
        if found[0].proto.expanded or not found[0].proto.id:
            return found[0]
        self._set_open(found[0])
        return self.section(title)

    def menu(self):
        """Open the menu of incidents."""
        self._set_open(self.elements("popover")[0])

    def press(self, label, within=None):
        self.find(label, "button", within=within).click()
        self.settle()

    def begin(self, label, *, until):
        """Press a button, and run the page only until it shows a pattern, with the work still under way."""
        self.find(label, "button").click()
        deadline = time.monotonic() + TIMEOUT_S
        self.run()
        while not re.search(until, self.text()):
            assert time.monotonic() < deadline, f"The page never showed {until!r}"
            time.sleep(0.05)
            self.run()

    def fill(self, label, value, within=None):
        """Enter a value in any input. An option is given as its value, not as its label."""
        widget = self.find(label, *_INPUTS, within=within)
        widget.set_value(str(value) if widget.type == "text_input" else value)
        self.settle()

    def upload(self, *paths, within=None, label=""):
        """Give files to the first uploader of the step that is shown, or of a section, whose label holds `label`."""
        uploader = next(each for each in self.elements("file_uploader", within=within) if label in each.label)
        files = [(path.name, path.read_bytes(), "application/octet-stream") for path in paths]
        uploader.set_value(files if uploader.accept_multiple_files else files[0])
        self.settle()

    def on_map(self, event_type, **details):
        """Send an event as the map does. `dashboard/map/events.py` has the types."""
        self._events += 1
        event = details | {"type": event_type, "number": self._events, "incident": self.session.workspace.incident_id}
        self.app.session_state["feed"].exchange(page="test", done=[event])
        self.settle()

    def plan(self, button="Plan"):
        """Plan in step 3, and return the saved incident."""
        self.step(3)
        self.press(button)
        return self.saved

    def download(self, label):
        """The content of a download of step 4."""
        self.step(4)
        button = self.find(label, "download_button")
        assert not button.disabled
        url = self._media.execute_deferred(button.proto.deferred_file_id)
        file = self._storage.get_file(url.rpartition("/")[2])
        self.downloaded_as = file.filename
        return file.content
