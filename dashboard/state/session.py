"""One browser tab: the incident that it shows, and what it has been told."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

from dashboard.server.guard import BROWSER_COOKIE
from dashboard.state import edits, storage, terrain
from dashboard.state.findings import Findings
from dashboard.state.history import Direction, Step, acting_tab
from dashboard.state.workspace import Edit, keep_open, workspace_of
from recovery_core.errors import InputError
from recovery_core.incident import Incident, content_digest
from recovery_core.plan import Complex
from recovery_core.plan.calibration import Calibration
from recovery_core.units import format_area, format_length
from recovery_core.wording.figures import counted

STEPS = ("1 · Stations", "2 · Ground", "3 · Plan", "4 · Download")
MOVE_KEY = "move"
NOTHING_NEW = "The incident already has all that is in this file, so nothing was added."
_LINK_PARAMETER = "incident"


@dataclass(frozen=True)
class Reply:
    """A button under a message that asks a question."""

    label: str
    work: Callable[[], object]


@dataclass(frozen=True)
class Message:
    """Plain text for the planner. It stays until it is dismissed or something else is changed."""

    kind: Literal["error", "info"]
    text: str
    answers: tuple[Reply, ...] = ()


class Session:
    """A tab's state. `incident` and `findings` are fixed at the start of each run, so the page agrees with itself."""

    def __init__(self, browser_id: str) -> None:
        self.browser_id = browser_id
        self.preferences = storage.load_preferences(browser_id)
        self.workspace = workspace_of(storage.new_id())
        self.incident = self.workspace.incident
        self.revision = -1
        self.findings = Findings()
        self.complex: Complex | None = None
        self.calibration: Calibration | None = None
        self.awaits_result = False
        self.drawing_page = False
        self.messages: list[Message] = []
        self.step = STEPS[0]
        self.wanted_section = ""
        # The steps and sections that the planner has opened. The others need not be drawn.
        self.shown: set[str] = set()
        # Names the last change of step or link made here. Until the browser echoes it, it reports the earlier ones.
        self.move = storage.new_id()
        self.is_moving = True
        # What the map was last asked to do.
        self.command: dict[str, Any] = {"number": 0}
        self._tab = storage.new_id()
        self._opened_at = time.monotonic()
        self._warned_of: Step | None = None
        self._linked_id: str | None = None
        self._behind = False
        self._attempted = False

    @property
    def behind(self) -> bool:
        """Whether anything has happened since this run began, here, in another tab or in the background."""
        return self._behind or self.revision != self.workspace.revision

    def _follow_link(self) -> None:
        """Open the incident in the address bar, unless that is from before the last move."""
        linked = st.query_params.get(_LINK_PARAMETER)
        is_first_run = self.revision < 0
        if linked != self._linked_id and (is_first_run or st.session_state.get(MOVE_KEY) == self.move):
            self.open(linked)

    def _write_link(self) -> None:
        incident_id = self.workspace.incident_id if self.workspace.started else None
        if incident_id != self._linked_id:
            self._linked_id = incident_id
            self.move = storage.new_id()
        if incident_id is None:
            st.query_params.pop(_LINK_PARAMETER, None)
            return
        keep_open(self.workspace)
        if incident_id not in self.preferences.incidents:
            self.prefer(opened=incident_id)
        if st.query_params.get(_LINK_PARAMETER) != incident_id:
            st.query_params[_LINK_PARAMETER] = incident_id

    def begin_run(self) -> None:
        """Follow the link in the address bar, and take the incident as it now stands."""
        self._follow_link()
        try:
            self.workspace.refresh()
        except InputError as error:
            self.messages = [Message("error", str(error))]
        if self.workspace.deleted:
            self.open(None)
            self.tell("The incident was deleted.")
        self.preferences = storage.load_preferences(self.browser_id)
        self._write_link()
        terrain.keep_up(self.workspace)
        if self._attempted:
            self.workspace.findings.give_a_moment(self.workspace.incident)
        self.is_moving = st.session_state.get(MOVE_KEY) != self.move
        self.revision = self.workspace.revision
        self._behind = False
        self.incident = self.workspace.incident
        self.findings = self.workspace.findings.peek(self.incident)
        self.complex = self.calibration = None
        self.awaits_result = False
        self.drawing_page = True

    def end_run(self) -> None:
        """Run the page again if this run changed something, as an upload does."""
        self.drawing_page = self._attempted = False
        if self.behind:
            st.rerun()

    def open(self, incident_id: str | None) -> None:
        """Show a saved incident, or with None a blank one."""
        with self.attempt():
            workspace = workspace_of(incident_id if incident_id and storage.is_id(incident_id) else storage.new_id())
            workspace.refresh()
            if incident_id and not workspace.started:
                raise InputError("The incident in this link is not on this computer. Open its .incident file instead.")
            workspace.findings.try_again()
            self.workspace = workspace
            self._opened_at = time.monotonic()
            self.go_to(3 if workspace.incident.has_plan else 1)

    def open_copy(self, incident: Incident) -> None:
        """Save an incident as a new one, and show it."""
        self.open(None)
        self.workspace.become(incident)
        self.go_to(3 if incident.has_plan else 1)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Do something that the planner asked for. Bad input becomes a message."""
        # Several things may arrive in one run, and the last must not hide what went wrong with the first.
        if not self._attempted:
            self.messages = []
        self._attempted = self._behind = True
        outer = acting_tab.set(self._tab)
        try:
            yield
        except InputError as error:
            self.messages.append(Message("error", str(error)))
        finally:
            acting_tab.reset(outer)

    def action(self, work: Callable[[], object]) -> Callable[[], None]:
        """A widget's callback that attempts some work."""

        def callback() -> None:
            with self.attempt():
                work()

        return callback

    def change(self, label: str, edit: Edit, notices: tuple[str, ...] = ()) -> None:
        """Attempt a change to the incident. `label` finishes the words "Undo ..."."""
        with self.attempt():
            before = self.workspace.incident
            self.workspace.change(label, edit)
            self._warned_of = None
            self.tell(*notices)
            after = self.workspace.incident
            if after.scenario.outages != before.scenario.outages and edits.overruled(after) - edits.overruled(before):
                self.tell(f"{overruling(after)} Take them down in step 2, under Outages.")

    def take_file(self, label: str, edit: Edit, notices: tuple[str, ...] = ()) -> None:
        """Attempt the change that an upload makes, and say so if it makes none."""

        def only_if_new(now: Incident) -> Incident:
            changed = edit(now)
            if content_digest(changed) == content_digest(now):
                self.tell(NOTHING_NEW)
            return changed

        self.change(label, only_if_new, notices)

    def travel(self, direction: Direction) -> None:
        """Attempt to undo or redo. Work that another tab has done since this one opened is first only named."""
        with self.attempt():
            self.workspace.refresh()
            step = self.workspace.next_step(direction)
            if step is None:
                return
            is_ours = step.tab == self._tab
            verb = direction.capitalize()
            if not is_ours and step.made_at > self._opened_at and step is not self._warned_of:
                self._warned_of = step
                self.tell(
                    f"That would {direction} {step.label}, which is another tab's work. To do so, press {verb} again."
                )
                return
            self.workspace.travel(direction, step)
            if not is_ours:
                self.tell(f"{verb}ne: {step.label}, from another tab or from before a reload.")

    def tell(self, *notices: str) -> None:
        """Show notices."""
        self.messages += [Message("info", notice) for notice in notices]

    def prefer(self, **changes: Any) -> None:
        """Change and remember this browser's preferences."""
        self.preferences = storage.update_preferences(self.browser_id, **changes)

    def ask_map(self, **command: Any) -> None:
        """Have the map do one thing, once.

        It can switch on `layers`, show `bounds`, `reveal` a position or drop a `pin` there, open the card of a
        `station` (a row) or a `trailer` (an index of the sites), `draw` a zone of some role, or start a `tool`.
        """
        self.command = command | {"number": self.command["number"] + 1}
        self._behind = True

    def go_to(self, step: int, section: str = "") -> None:
        """Show a step, counted from 1, and open one of its sections."""
        self.step = STEPS[step - 1]
        self.wanted_section = section
        self.move = storage.new_id()
        self._behind = True

    def key(self, name: str) -> str:
        """A widget's key, such that nothing typed or uploaded for one incident shows up in the next."""
        return f"{name}-{self.workspace.incident_id}"

    def length(self, metres: float) -> str:
        """A length in the planner's units."""
        return format_length(metres, miles=self.preferences.miles)

    def area(self, km2: float) -> str:
        """An area in the planner's units."""
        return format_area(km2, miles=self.preferences.miles)


def overruling(incident: Incident) -> str:
    """Say how many stations a mark holds up against a zone; empty if none."""
    count = len(edits.overruled(incident))
    if not count:
        return ""
    return f"A mark of up overrules the outage zones for {counted(count, 'station')} inside them."


def current_session() -> Session:
    """This tab's session."""
    if "session" not in st.session_state:
        cookie = st.context.cookies.get(BROWSER_COOKIE, "")
        st.session_state["session"] = Session(cookie if storage.is_id(cookie) else storage.new_id())
    return st.session_state["session"]
