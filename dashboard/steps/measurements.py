"""The crews' drive tests: their logs, the radius that they give, and where they disagree with the map."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import account, bound, intake, widgets
from dashboard.map.measured import MEASURED_LOOKS, shown_places
from dashboard.state.jobs import explain
from dashboard.state.session import STEPS, Session
from dashboard.text import plain
from recovery_core.calibration.taking import with_fitted_radii
from recovery_core.errors import InputError
from recovery_core.incident import Incident, content_digest, scenario_digest
from recovery_core.notices import subject
from recovery_core.plan.calibration import USABLE_SIGNALS, Calibration
from recovery_core.scenario import Scenario, SignalLog
from recovery_core.wording.calibration import AGREEMENTS, fits_grid, quality
from recovery_core.wording.figures import counted

_PRESETS = {preset.dbm: name for name, preset in USABLE_SIGNALS.items()}
# A place with no signal is drawn this far under the weakest level that was heard.
_SILENT_BELOW_DB = 6
_ON_THE_MAP = "The map marks the same places, judged with the measured radius."


def _add_log(incident: Incident, log: SignalLog, notices: tuple[str, ...]) -> Incident:
    if any(content_digest(replace(other, name=log.name)) == content_digest(log) for other in incident.logs):
        raise InputError(f"The measurements of {log.name} are here already, so nothing was added.")
    return replace(incident, logs=(*incident.logs, log), notices=(*incident.notices, *filter(subject, notices)))


def _remove_log(incident: Incident, log: SignalLog) -> Incident:
    kept = [other for other in incident.logs if content_digest(other) != content_digest(log)]
    # A reader's notice starts with the name of its file.
    notices = [n for n in incident.notices if subject(n) != "measurements" or n.startswith(tuple(k.name for k in kept))]
    return replace(incident, logs=tuple(kept), notices=tuple(notices))


def _take_radii(incident: Incident, fitted_for: Scenario, calibration: Calibration) -> Incident:
    if scenario_digest(incident.scenario) != scenario_digest(fitted_for):
        raise InputError("The incident was changed meanwhile. Look at the new fit, and press the button again.")
    return replace(incident, scenario=with_fitted_radii(incident.scenario, calibration))


def _logs(session: Session) -> None:
    for index, log in enumerate(session.incident.logs):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"{plain(log.name)}: {counted(len(log), 'place')}", width="stretch")
            remove = partial(_remove_log, log=log)
            st.button(
                "Remove", key=f"log-{index}", type="tertiary", on_click=session.change, args=("removing a log", remove)
            )


def _usable_signal(session: Session) -> None:
    dbm = session.incident.usable_dbm

    def change(level: float) -> None:
        session.change("changing the usable signal", lambda now: replace(now, usable_dbm=float(level)))

    with st.container(horizontal=True, wrap=False):
        limits: dict[str, Any] = {"min_value": -140.0, "max_value": -50.0, "step": 1.0, "format": "%g", "width": 150}
        typed = None if dbm is None else float(dbm)
        bound.number("Usable signal (dBm)", key=session.key("usable"), value=typed, on_change=change, **limits)
        bound.select(
            "Usable where",
            _PRESETS,
            key=session.key("usable-preset"),
            value=dbm,
            on_change=change,
            format_func=lambda level: _PRESETS[level].capitalize(),
            placeholder="Choose" if dbm is None else "Your own value",
        )
    if dbm in _PRESETS:
        st.caption(f"Assumes {USABLE_SIGNALS[_PRESETS[dbm]].assumes}.")


def _chart(calibration: Calibration) -> None:
    rows = shown_places(calibration)
    measured = calibration.measured_dbm[rows]
    silent_dbm = float(np.nanmin(calibration.measured_dbm)) - _SILENT_BELOW_DB
    table = pd.DataFrame(
        {
            "predicted": calibration.predicted_dbm[rows].clip(silent_dbm - 20).round(),
            "measured": np.nan_to_num(measured, nan=silent_dbm).round(),
            "level": ["no signal" if np.isnan(dbm) else f"{dbm:.0f} dBm" for dbm in measured],
            "verdict": [AGREEMENTS[name] for name in calibration.agreement[rows]],
        }
    )
    axes = {
        axis: {"field": field, "type": "quantitative", "title": f"{field.title()} (dBm)", "scale": {"zero": False}}
        for axis, field in (("x", "predicted"), ("y", "measured"))
    }
    scale = {"domain": list(AGREEMENTS.values()), "range": [MEASURED_LOOKS[name].colour for name in AGREEMENTS]}
    legend = {"orient": "bottom", "direction": "vertical", "labelLimit": 300}
    verdict = {"field": "verdict", "title": None, "legend": legend}
    shapes = {"domain": scale["domain"], "range": ["circle", "diamond", "square"]}
    points: dict[str, Any] = axes | {"color": verdict | {"scale": scale}, "shape": verdict | {"scale": shapes}}
    points["tooltip"] = [axes["x"], {"field": "level", "title": "Measured"}]
    ends = [{"predicted": dbm, "measured": dbm} for dbm in (silent_dbm, float(table["measured"].max()))]
    guide = {"color": "grey", "strokeDash": [2, 3]}
    usable = {"datum": calibration.usable_dbm, "type": "quantitative"}
    layers = [
        {"mark": {"type": "point", "filled": True, "size": 22}, "encoding": points},
        {"data": {"values": ends}, "mark": {"type": "line", "color": "grey", "strokeWidth": 1}, "encoding": axes},
        *({"data": {"values": [{}]}, "mark": {"type": "rule"} | guide, "encoding": {axis: usable}} for axis in axes),
    ]
    st.vega_lite_chart(table, {"layer": layers}, height=330)
    silent = " The lowest row had no signal." if np.isnan(measured).any() else ""
    some = f" {len(rows):,} of the places are drawn." if len(rows) < len(calibration.lonlat) else ""
    st.caption(f"The dotted lines are the usable signal.{silent} {_ON_THE_MAP}{some}")


def _result(session: Session, calibration: Calibration) -> None:
    scenario = session.incident.scenario
    widgets.notices(calibration.notices)
    account.table(fits_grid(calibration, miles=session.preferences.miles))
    st.markdown(plain(quality(calibration)))
    taken = scenario_digest(with_fitted_radii(scenario, calibration)) == scenario_digest(scenario)
    radii = "radius" if len(calibration.fits) == 1 else "radii"
    st.button(
        f"The job has the measured {radii}" if taken else f"Use the measured {radii}",
        key="take-radii",
        type="primary",
        disabled=taken,
        on_click=session.change,
        args=(f"taking the measured {radii}", partial(_take_radii, fitted_for=scenario, calibration=calibration)),
    )
    _chart(calibration)


def _fit(session: Session) -> None:
    if session.incident.usable_dbm is None:
        st.info("Choose the weakest signal that counts as service.")
        return
    found = session.workspace.findings.calibration(session.incident)
    if found is None:
        session.awaits_result = True
        st.info("Fitting the radius…")
    elif error := found.exception():
        st.error(plain(explain(error)))
    else:
        session.calibration = found.result()
        _result(session, session.calibration)


def show(session: Session) -> None:
    """Draw the section. While it is open, the map shows the measured places."""
    logs = session.incident.logs

    def add(log: SignalLog, notices: tuple[str, ...]) -> None:
        session.change("adding a log", partial(_add_log, log=log, notices=notices), notices)

    with widgets.section(session, "Measured signal", "measurements", badge=len(logs), about=["measurements"]) as opened:
        st.caption("Let the crews' phones set the radius. Mark the stations as they were during the drive.")
        with st.container():
            _logs(session)
        with st.container():
            if logs:
                _usable_signal(session)
        with st.container():
            if logs and opened.open and session.step == STEPS[1]:
                _fit(session)
        with st.container():
            intake.measurements_intake(add, key=session.key("measurements"))
