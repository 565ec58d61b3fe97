"""The figures above the map, as HTML. The page draws them, and the map's feed sends them ahead of the page."""

from __future__ import annotations

from html import escape

from dashboard import account
from dashboard.state.findings import Findings
from recovery_core.incident import Incident
from recovery_core.wording.account import Account


def _verdict(incident: Incident, findings: Findings, told: Account | None) -> tuple[str, str]:
    """How the incident stands, worst news first, after a class for its colour."""
    if findings.error:
        return "bad", "Coverage unknown"
    if told and told.tone == "bad":
        return "bad", told.headline
    if incident.out_of_date:
        return "warning", "Plan out of date"
    if told is None:
        return "neutral", "Checking…"
    if not incident.has_plan:
        return "neutral", "No plan yet"
    return told.tone, told.headline


def _cells(incident: Incident, told: Account | None, served: list[bool]) -> dict[str, str]:
    # The first column, before the disaster, is left to the panel.
    stages = {name: cells[1:] for name, *cells in told.stages.rows} if told else {}
    cells = {"Trailers": f"{len(incident.sites):,}"}
    if incident.repairs:
        cells["Repairs"] = f"{len(incident.repairs):,}"
    # People are what counts, where they are known.
    name = "Ground uncovered" if incident.scenario.people is None else "People uncovered"
    *now, last = map(escape, stages.get(name, ["…"]))
    cells[name] = "".join(f"<span>{each} →</span> " for each in now) + last
    if served:
        cells["Priority places served"] = f"{sum(served):,} of {len(served):,}"
    return cells


def figures(incident: Incident, findings: Findings, *, miles: bool, stamp: tuple[str, int]) -> str:
    """The strip. Its `stamp`, the incident's id and revision, lets the map tell whether it has a newer one."""
    marks = 'data-incident="{}" data-revision="{}"'.format(*stamp)
    if not len(incident.scenario.stations):
        return f'<div class="figures empty" {marks}>Coverage figures appear here once stations are loaded.</div>'
    told = account.of(incident, findings, miles=miles)
    job = account.job_of(incident, findings)
    cells = _cells(incident, told, [priority.served for priority in job.priorities] if job else [])
    listed = "".join(f"<dl><dt>{name}</dt><dd>{value}</dd></dl>" for name, value in cells.items())
    tone, words = _verdict(incident, findings, told)
    verdict = f'<div class="verdict {tone}" role="status">{escape(words)}</div>'
    return f'<div class="figures" {marks}>{listed}{verdict}</div>'
