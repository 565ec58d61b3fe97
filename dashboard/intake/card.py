"""An upload's card, and the two ways in which a reading reaches the incident: in place of something, or added."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard import widgets
from dashboard.intake.choices import show_choices, show_operators
from dashboard.intake.receiving import forget
from dashboard.intake.upload import Reader, Upload
from dashboard.state.session import current_session
from dashboard.text import on_screen, plain
from recovery_core.readers.options import DoubtError


@dataclass(frozen=True)
class Present:
    """What an upload would replace.

    Attributes:
        value: The incident's stations or people; None if it has none.
        words: The same for the planner to read, such as "25 stations from masts.csv".
        part: Gives a reading's counterpart of `value`.
    """

    value: object | None
    words: str
    part: Callable[[Any], object]


def replacing(upload: Upload, reader: Reader, key: str, present: Present, accept: Callable[[Any, str], None]) -> bool:
    """Hand on each reading, but ask before one replaces what came from elsewhere. Return whether it is in use."""
    upload.refresh(reader)
    if upload.reading is None:
        _card(upload, reader, key)
        return False
    part = present.part(upload.reading)
    displaces = present.value is not None and present.value not in upload.handed
    is_wanted = (upload.fresh and not displaces) or _is_pressed(upload)
    upload.fresh = False
    if is_wanted:
        upload.handed.add(part)
        accept(upload.reading, upload.name)
    elif part is not present.value:
        effect = f"It would replace {present.words}." if displaces else "It is not in use."
        _card(upload, reader, key, consent=("Replace" if displaces else "Use it", f"{effect} Nothing has changed yet."))
        return False
    _card(upload, reader, key)
    return True


def is_ready(upload: Upload, reader: Reader, key: str, *, review: bool = False) -> bool:
    """Whether an upload is to be added now, and so has been let go of. If not, its card says why."""
    upload.refresh(reader)
    upload.needs_consent |= review
    if upload.reading is not None and (not upload.needs_consent or _is_pressed(upload)):
        forget(key)
        return True
    _card(upload, reader, key, consent=("Add", "Not added yet."), expanded=review)
    return False


def _is_pressed(upload: Upload) -> bool:
    return bool(st.session_state.get(f"{upload.key}-consent"))


def _card(
    upload: Upload, reader: Reader, key: str, consent: tuple[str, str] | None = None, expanded: bool = False
) -> None:
    """What was understood or what is wrong, and the means to correct it. `consent` is a button's label, and why."""
    with st.container(border=True, key=f"{upload.key}-card"):
        with st.container():
            _reading(upload, reader)
        with st.container():
            show_operators(upload)
        show_choices(upload, reader, expanded=expanded)
        if consent and not upload.error:
            st.info(plain(consent[1]))
        if consent or upload.error:
            with st.container(horizontal=True):
                if consent and not upload.error:
                    st.button(consent[0], key=f"{upload.key}-consent", type="primary")
                st.button("Discard this file", key=f"{upload.key}-discard", on_click=forget, args=(key,))


def _reading(upload: Upload, reader: Reader) -> None:
    if isinstance(upload.error, DoubtError):
        st.warning(f"{plain(upload.error.problem)}\n\nNothing changes until it can be read.")
    elif upload.error:
        st.error(f"{plain(str(upload.error))}\n\nNothing was changed.")
    else:
        st.markdown(f"**{plain(upload.name)}**  \n{plain(reader.describe(upload.reading))}")
        miles = current_session().preferences.miles
        widgets.notices([_unnamed(on_screen(notice, miles=miles), upload) for notice in upload.reading.notices])
        if account := getattr(upload.reading, "account", ""):
            st.caption(plain(_unnamed(account, upload)))


def _unnamed(notice: str, upload: Upload) -> str:
    """A notice without the file's name, which the card shows once."""
    rest = notice.removeprefix(upload.table.label) if upload.table is not None else notice
    if rest == notice:
        return notice
    return f"The file{rest}" if rest.startswith(" ") else rest[2:3].upper() + rest[3:]
