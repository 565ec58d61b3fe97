"""An open incident: its history, its file and its background work.

Every tab on an incident shares one workspace, and a change is a function of the latest incident.
So a tab that is behind adds to what another did, and never overwrites it. The store's lock does the same for
another server on the same folder.
"""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import replace
from typing import ParamSpec
from weakref import WeakValueDictionary

from dashboard.state import edits, storage
from dashboard.state.findings import FindingsCache
from dashboard.state.history import Direction, History, Step
from dashboard.state.loading import Loaded, Loading
from dashboard.state.merging import merged
from dashboard.state.planning_run import PlanningRun
from dashboard.state.uploads import Kind, Uploads
from recovery_core.errors import InputError
from recovery_core.incident import Incident, content_digest, updating
from recovery_core.incident.store import IncidentStore
from recovery_core.plan import METHODS, Plan

Edit = Callable[[Incident], Incident]
P = ParamSpec("P")


def _in_this_context(work: Callable[P, None]) -> Callable[P, None]:
    """`work`, such that another thread runs it with this thread's context variables."""
    context = copy_context()
    return lambda *args, **kwargs: context.run(work, *args, **kwargs)


class Workspace:
    """One incident.

    Attributes:
        displaced: Work that could not be saved, and that conflicts with what another server then saved.
        revision: Rises whenever there is something new to show.
        planning: The last run of the planner; `comparison` likewise, of every method.
        loadings: The last try at loading the terrain, and the roads.
        extended_for: What the terrain last had to grow to without being asked, so that it is tried only once.
    """

    def __init__(self, incident_id: str) -> None:
        self.incident_id = incident_id
        self.incident = edits.blank_incident()
        self.displaced: Incident | None = None
        self.revision = 0
        self.save_error = ""
        self.deleted = False
        self.planning: PlanningRun | None = None
        self.comparison: PlanningRun | None = None
        self.loadings: dict[Kind, Loading] = {}
        self.extended_for: object = None
        self.uploads = Uploads(incident_id)
        self.findings = FindingsCache(self._announce)
        self._store = IncidentStore(storage.incident_path(incident_id))
        self._saved = self.incident
        self._history = History()
        self._lock = threading.RLock()

    @property
    def started(self) -> bool:
        """Whether anything has been entered. Until then there is no file."""
        return self._store.revision is not None or bool(self.next_step("undo") or self.save_error)

    @property
    def running(self) -> PlanningRun | None:
        """The planning or comparison in progress. Once it is over, its plan is in the incident and saved."""
        with self._lock:
            return next((search for search in (self.planning, self.comparison) if search and search.running), None)

    @property
    def is_planning(self) -> bool:
        """Whether a plan is being made that will replace the trailers. They cannot be changed meanwhile."""
        return bool(self.planning and self.planning.running)

    @property
    def loading(self) -> Loading | None:
        """The loading of terrain or roads that is in progress."""
        with self._lock:
            return next((loading for loading in self.loadings.values() if loading.running), None)

    def next_step(self, direction: Direction) -> Step | None:
        """What `travel` would undo or redo."""
        with self._lock:
            return self._history.next(direction)

    def _announce(self) -> None:
        with self._lock:
            self.revision += 1

    def refresh(self) -> None:
        """Take up the file if something else wrote it, such as a second server. A bad file raises, and is left."""
        with self._lock:
            self._notice_deletion()
            self._take_up_file()

    def _notice_deletion(self) -> None:
        # A folder that has gone, as a drive that is pulled out does, is a fault of saving and not a deletion.
        if self._store.vanished and self._store.path.parent.is_dir() and not self.save_error:
            self.deleted = True

    def _take_up_file(self) -> None:
        started = self.started
        incident = self._store.refresh()
        if incident is None:
            return
        if started:
            self._history.add(Step("the change made elsewhere", self.incident, tab=""))
        ours, base = self.incident, self._saved
        self.incident = self._saved = updating.identified(incident)
        if self.save_error:
            self._rescue(base, ours)
        if not (started or self.incident.missing):
            self.uploads.tidy(self.incident)
        self._announce()

    def _rescue(self, base: Incident, ours: Incident) -> None:
        """Keep the work that could not be saved: within the other server's if they agree, or else apart."""
        if both := merged(base, ours, self.incident):
            self.become(both)
        else:
            self.displaced = ours
            self.save_error = ""

    def become(self, incident: Incident) -> None:
        """Take an incident and save it, with no step to undo."""
        self.incident = updating.identified(incident)
        self.findings.try_again()
        self.save()

    def save(self) -> None:
        """Write the incident. If that fails the work stays in memory, and `save_error` says why."""
        with self._lock:
            try:
                self._store.save(self.incident)
            except InputError as error:
                self.save_error = str(error)
            else:
                self.save_error = ""
                self._saved = self.incident
            self._announce()

    def save_again(self) -> None:
        """Try once more to save, after taking up what another server has saved meanwhile."""
        with self._latest():
            if self.save_error:
                self.save()

    def take_displaced(self) -> Incident | None:
        """Hand over the displaced work, and forget it."""
        with self._lock:
            displaced, self.displaced = self.displaced, None
            self._announce()
            return displaced

    @contextmanager
    def _latest(self) -> Iterator[None]:
        """Keep other tabs and other servers waiting, with the incident as the last of them left it."""
        with self._lock:
            self._notice_deletion()
            if self.deleted:
                raise InputError("This incident was deleted. Start a new one, or open a downloaded copy.")
            with self._store.locked():
                self._take_up_file()
                yield

    def _guard_trailers(self, incident: Incident) -> None:
        if self.is_planning and (incident.sites, incident.repairs) != (self.incident.sites, self.incident.repairs):
            raise InputError("The plan cannot be changed while planning runs. Press Stop first, or let it finish.")

    def change(self, label: str, edit: Edit) -> bool:
        """Apply and save a change, which `label` names for undo. Return whether it changed anything.

        If the edit raises, nothing changes.
        """
        with self._latest():
            incident = edit(self.incident)
            if content_digest(incident) == content_digest(self.incident):
                return False
            self._guard_trailers(incident)
            self._history.add(Step(label, self.incident))
            self.become(incident)
            return True

    def travel(self, direction: Direction, expected: Step | None = None) -> None:
        """Undo or redo a step. Raises InputError if that is not the `expected` one."""
        with self._latest():
            step = self._history.next(direction)
            if expected not in (None, step):
                raise InputError(f"The incident was changed elsewhere just now. Look at it before you {direction}.")
            if step:
                self._guard_trailers(step.incident)
                self._history.take(direction, self.incident)
                self.become(updating.restored(step.incident, self.incident))

    def plan(self, *, afresh: bool = False) -> None:
        """Start planning. Deployed trailers stay; `afresh` lets the others go wherever is best."""
        with self._lock:
            if not self.running:
                self.planning = PlanningRun(self.incident, [self.incident.options.method], afresh=afresh)
                self.planning.start(self.findings, _in_this_context(self._finish))
                self._announce()

    def compare(self) -> None:
        """Start planning with every method, leaving the incident as it is."""
        with self._lock:
            if not self.running:
                self.comparison = PlanningRun(self.incident, METHODS, afresh=True)
                self.comparison.start(self.findings, _in_this_context(self._finish))
                self._announce()

    def _finish(self, run: PlanningRun) -> None:
        with self._lock:
            run.running = False
            run.ended_on = self.incident
            attempt = run.attempts[0]
            if run is self.planning and attempt.plan is not None:
                try:
                    self.adopt(attempt.plan, run.incident)
                except InputError as error:
                    run.attempts[0] = replace(attempt, plan=None, error=str(error))
            self._announce()

    def adopt(self, plan: Plan, planned: Incident, *, with_method: bool = False) -> None:
        """Take a plan that was made for `planned`. With `with_method`, later plans use its method too."""

        def edit(now: Incident) -> Incident:
            chosen = edits.set_options(now, method=planned.options.method) if with_method else now
            return updating.take_plan(chosen, plan, planned)

        self.findings.remember(updating.take_plan(planned, plan, planned), plan)
        self.change("planning", edit)

    def adopt_afresh(self, plan: Plan, shown: Incident) -> None:
        """Take the `afresh` of the plan that a tab showed for an incident, as if planning had given that instead."""
        if plan.afresh is None:
            return
        fresh = plan.afresh

        def edit(now: Incident) -> Incident:
            if now.sites != shown.sites:
                raise InputError("The trailers were changed meanwhile. Press Plan afresh instead.")
            return updating.take_plan(now, fresh, shown)

        self.change("taking the fresh plan", edit)

    def issue(self, shown: Incident) -> None:
        """Issue the plan that a tab showed. Crews then hold it, so this is no step to undo."""
        plan = self.findings.plan(shown)
        with self._latest():
            if self.is_planning or self.incident is not shown:
                raise InputError("The incident was changed meanwhile. Look at the plan again before you issue it.")
            self.become(updating.issue_plan(shown, plan))

    def refuse_if_loading(self) -> None:
        """Raise InputError if terrain or roads are being loaded."""
        if loading := self.loading:
            raise InputError(
                f"Loading the {loading.kind} has not finished. Wait for it, or press Cancel above the map."
            )

    def load(self, kind: Kind, work: Callable[[Loading], Loaded | None]) -> None:
        """Start to load terrain or roads. What `work` gives is then put in the incident as it stands."""
        with self._lock:
            self.refuse_if_loading()
            self.loadings[kind] = Loading(kind, work)
            self.loadings[kind].start(_in_this_context(self._finish_loading))
            self._announce()

    def _finish_loading(self, loading: Loading, loaded: Loaded | None) -> None:
        with self._lock:
            if loaded and not loading.stop.is_set():
                try:
                    self._take_loaded(loading.kind, loaded)
                except InputError as error:
                    loading.error = error
            loading.running = False
            self._announce()

    def _take_loaded(self, kind: Kind, loaded: Loaded) -> None:
        if loaded.is_a_step:
            self.change(f"loading the {kind}", loaded.edit)
        else:
            with self._latest():
                self.become(loaded.edit(self.incident))

    def cancel_loading(self) -> None:
        """Give up the loading that is in progress. The incident stays as it is."""
        if loading := self.loading:
            self.dismiss_loading(loading.kind)

    def dismiss_loading(self, kind: Kind) -> None:
        """Forget the last try at loading terrain or roads, and stop it if it still runs."""
        with self._lock:
            if loading := self.loadings.pop(kind, None):
                loading.stop.set()
                self._announce()

    def delete(self) -> None:
        """Remove the incident's files, and stop any work on it."""
        with self._lock:
            self._store.delete()
            if run := self.running:
                run.stop.set()
            self.cancel_loading()
            self.uploads.delete()
            self.deleted = True
            self._announce()


_open: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
# Holding the last few lets their undo history and proofs outlive a reload, when no tab has them open.
_recent: deque[Workspace] = deque(maxlen=4)
_opening = threading.Lock()


def workspace_of(incident_id: str) -> Workspace:
    """The one workspace of an incident. It is blank until `refresh` finds a file."""
    with _opening:
        workspace = _open.get(incident_id)
        if workspace is None or workspace.deleted:
            workspace = _open[incident_id] = Workspace(incident_id)
        return workspace


def keep_open(workspace: Workspace) -> None:
    """Hold on to a workspace for a while after its last tab closes."""
    with _opening:
        if workspace not in _recent:
            _recent.append(workspace)
