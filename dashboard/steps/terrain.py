"""Terrain: getting it, the masts and frequency that go with it, and what is said while there is none."""

from __future__ import annotations

from functools import partial

import numpy as np
import streamlit as st

from dashboard import account, bound, widgets
from dashboard.state import edits, terrain
from dashboard.state.edits.inputs import rate_as_raised
from dashboard.state.session import Session
from dashboard.steps import access
from dashboard.text import plain
from recovery_core.coverage.terrain.level import level_ranges
from recovery_core.readers import DoubtError
from recovery_core.readers.raster.rasters import FORMS
from recovery_core.scenario.job import HIGHEST_MHZ, LOWEST_MHZ
from recovery_core.units import format_size
from recovery_core.wording.figures import counted, listed

# Of one file. A province at 30 m is well under this, and larger sets come as tiles.
_MOST_MEGABYTES = 2000


def caveat(session: Session, *, key: str) -> None:
    """Say which model gave the figures and what it leaves out, and with discs offer terrain."""
    told = account.current(session)
    with st.container():
        if told:
            st.caption(plain(told.caveat))
            if session.incident.scenario.terrain is None:
                widgets.terrain_button(session, key=f"{key}-add-terrain")


def outgrown_notice(session: Session, *, key: str) -> None:
    """If the job has moved beyond the terrain that was kept, say so and offer to get the rest."""
    workspace = session.workspace
    if workspace.loading or not terrain.outgrown(session.incident.scenario):
        return
    st.warning(
        "**The job has outgrown its terrain.** Only the ground that it needed then was kept, "
        "and stations and sites beyond that are left out."
    )
    if terrain.can_extend(workspace):
        extend = session.action(partial(terrain.extend, workspace))
    else:
        extend = partial(session.go_to, 2, "terrain")
    st.button("Extend the terrain", key=f"{key}-extend-terrain", type="primary", on_click=extend)


def _offer(session: Session, offer: terrain.Offer) -> None:
    workspace = session.workspace
    quote = offer.quote
    size = format_size(quote.size_bytes)
    with st.container(border=True):
        st.markdown(f"**{size}** to download: {counted(len(quote.sizes), 'tile')} at {offer.resolution_m} m.")
        widgets.notices(quote.notices)
        with st.container(horizontal=True, gap="xsmall"):
            st.button(
                f"Download {size}", type="primary", on_click=session.action(partial(terrain.download, workspace, quote))
            )
            other_m = 90 if offer.resolution_m == 30 else 30
            label = "Smaller, at 90 m" if other_m == 90 else "Finer, at 30 m"
            st.button(label, on_click=session.action(partial(terrain.ask_size, workspace, other_m)))
            st.button("Not now", type="tertiary", on_click=workspace.dismiss_loading, args=("terrain",))


def _tiles(session: Session) -> None:
    """The way to Copernicus tiles: those that are here, or else their size and then the download."""
    workspace = session.workspace
    scenario = session.incident.scenario
    busy = bool(workspace.loading)
    if terrain.kept_tiles(scenario):
        use = session.action(partial(terrain.use_kept_tiles, workspace))
        st.button("Use the tiles on this computer", type="primary", width="stretch", disabled=busy, on_click=use)
    elif offer := terrain.offer(workspace, scenario):
        _offer(session, offer)
    else:
        ask = session.action(partial(terrain.ask_size, workspace, 30))
        label = "Download terrain for this area"
        st.button(label, type="primary", icon=":material/download:", width="stretch", disabled=busy, on_click=ask)
        st.caption(
            "Free Copernicus tiles, from the internet. You see the size first, and they are kept for offline use."
        )


def _uploader(session: Session) -> None:
    # A new key empties the uploader, so that the files are not held in memory and the next do not join them.
    turn_key = session.key("terrain-turn")
    turn = st.session_state.get(turn_key, 0)
    key = session.key(f"terrain-files-{turn}")

    given = st.file_uploader(
        "Upload other elevation files" if session.incident.scenario.terrain else "Or upload elevation files",
        accept_multiple_files=True,
        key=key,
        max_upload_size=_MOST_MEGABYTES,
        help=f"{FORMS}, zipped or not. Give several tiles at once.",
    )
    if given:
        st.session_state[turn_key] = turn + 1
        with session.attempt():
            terrain.load_files(session.workspace, {file.name: file.getbuffer() for file in given})


def _waiting(session: Session) -> None:
    workspace = session.workspace
    if names := [name for batch in workspace.uploads.waiting("terrain") for name in batch.names]:
        st.info(f"Your next upload joins {plain(listed(names))}, which did not hold all of the ground.")
        st.button("Discard those files", on_click=terrain.discard_waiting, args=(workspace,))


def _question(session: Session, doubt: DoubtError) -> None:
    workspace = session.workspace
    with st.container(border=True):
        st.warning(f"{plain(doubt.problem)}\n\n**{plain(doubt.question.text)}** Nothing changes until you say.")
        if doubt.topic == "crs":
            key = session.key("terrain-crs")
            answer = session.action(lambda: terrain.answer(workspace, crs=st.session_state[key].strip()))
            st.text_input("Coordinate system", placeholder="Such as EPSG:2154", key=key, on_change=answer)
        with st.container(horizontal=True, gap="xsmall"):
            if doubt.topic == "height_unit":
                for unit, word in ("m", "Metres"), ("ft", "Feet"):
                    st.button(word, on_click=session.action(partial(terrain.answer, workspace, height_unit=unit)))
            st.button("Discard these files", on_click=terrain.discard_doubted, args=(workspace,))


def _level_ranges(session: Session) -> None:
    """Say how far the masts reach that are not at the height for which their radius was given."""
    if not (ranges := level_ranges(session.incident.scenario)):
        return
    st.caption(plain(ranges))
    st.button(
        "The radii are for these heights",
        type="tertiary",
        help="Press this if each radius was worked out for the height that the mast now has.",
        on_click=session.change,
        args=("changing the heights that the radii hold at", rate_as_raised),
    )


def _radio(session: Session) -> None:
    scenario = session.incident.scenario

    def set_frequency(mhz: float) -> None:
        session.change("changing the frequency", partial(edits.set_scenario, frequency_mhz=mhz))

    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        widgets.scenario_length(session, "Station masts", "station_height_m", undo="a mast height", step=1.0)
        widgets.scenario_length(session, "Trailer masts", "trailer_height_m", undo="a mast height", step=1.0)
    own = int(np.isfinite(scenario.stations.height_m).sum())
    given = f" The inventory gives {own:,} of the stations a height of their own." if own else ""
    st.caption(f"Heights are above ground.{given} A radius now means the range over level ground.")
    _level_ranges(session)
    bound.number(
        "Frequency (MHz)",
        min_value=LOWEST_MHZ,
        max_value=HIGHEST_MHZ,
        step=100.0,
        format="%g",
        key=session.key("frequency"),
        value=float(scenario.frequency_mhz),
        on_change=set_frequency,
    )
    access.slope(session)
    st.button("Remove the terrain", on_click=session.action(partial(terrain.remove, session.workspace)))


def show(session: Session) -> None:
    """Draw the section."""
    scenario = session.incident.scenario
    heights = scenario.terrain
    last = session.workspace.loadings.get("terrain")
    badge = "in use" if heights else "hills are ignored"
    with widgets.section(session, "Terrain", "terrain", badge=badge, about=["terrain"]) as opened:
        if "terrain" not in session.shown:
            return
        with st.container():
            if heights is None:
                st.caption("In hills, discs claim ground that a ridge hides. With terrain, coverage is predicted.")
            elif opened.open:
                st.markdown(f"Heights from {plain(heights.name or 'the incident')}.")
                _radio(session)
        with st.container():
            if last and isinstance(last.error, DoubtError):
                _question(session, last.error)
            elif opened.open and len(scenario.stations) and (heights is None or terrain.outgrown(scenario)):
                _tiles(session)
        with st.container():
            _waiting(session)
        _uploader(session)
