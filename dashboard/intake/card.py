"""An upload's card, and the two ways in which a reading reaches the incident: in place of something, or added."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from dashboard import widgets
from dashboard.intake.choices import show_choices
from dashboard.intake.receiving import forget
from dashboard.intake.upload import Reader, Upload
from dashboard.state.session import NOTHING_NEW, current_session
from dashboard.text import on_screen, plain
from recovery_core.incident import content_digest
from recovery_core.readers.options import DoubtError

Accept = Callable[[Any, str], None]


@dataclass(frozen=True)
class Present:
    """What an upload would replace.

    Attributes:
        digest: That of the incident's stations, people, roads or fleet; empty if it has none.
        words: The same for the planner to read, such as "25 stations from masts.csv".
        part: Gives a reading's counterpart of them.
        add: Takes a reading and its file's name, where a file may be added to what is there instead.
    """

    digest: str
    words: str
    part: Callable[[Any], object]
    add: Accept | None = None

    def differs_from(self, reading: Any) -> bool:
        """Whether there is something, and a reading would change it."""
        return self.digest not in ("", content_digest(self.part(reading)))

    @property
    def consent(self) -> tuple[str, str]:
        """The label of the button that replaces it, and why that is asked."""
        unless = ", unless you add it to them" if self.add else ""
        return "Replace", f"It would replace {self.words}{unless}. Nothing has changed yet."


def replacing(upload: Upload, reader: Reader, key: str, present: Present, accept: Accept) -> bool:
    """Hand on each reading, but ask before one replaces what came from elsewhere. Return whether it is in use."""
    upload.refresh(reader)
    if upload.reading is None:
        _card(upload, reader, key)
        return False
    digest = content_digest(present.part(upload.reading))
    displaces = present.differs_from(upload.reading) and present.digest not in upload.handed
    is_wanted = (upload.fresh and not displaces) or upload.is_agreed
    if is_wanted:
        if digest == present.digest and not upload.handed:
            current_session().tell(NOTHING_NEW)
        upload.handed.add(digest)
        accept(upload.reading, upload.name)
    upload.fresh = upload.is_agreed = False
    if is_wanted or digest == present.digest:
        _card(upload, reader, key)
        return True
    if displaces:
        _card(upload, reader, key, consent=present.consent, add=present.add)
    else:
        _card(upload, reader, key, consent=("Use it", "It is not in use. Nothing has changed yet."))
    return False


def is_ready(upload: Upload, reader: Reader, key: str, *, review: bool = False, present: Present | None = None) -> bool:
    """Whether an upload is to be taken now, and so has been let go of. If not, its card says why."""
    upload.refresh(reader)
    consent = "Add", "Not added yet."
    upload.needs_consent |= review
    if present and upload.reading is not None and present.differs_from(upload.reading):
        consent = present.consent
        upload.needs_consent = True
    if upload.reading is not None and (upload.is_agreed or not upload.needs_consent):
        forget(key)
        return True
    upload.is_agreed = False
    _card(upload, reader, key, consent=consent, expanded=review)
    return False


def is_ready_unread(upload: Upload, key: str, present: Present) -> bool:
    """The same, for a file that takes too long to be read before the planner is asked."""
    if upload.is_agreed or not present.digest:
        forget(key)
        return True
    with st.container(border=True):
        st.markdown(f"**{plain(upload.name)}**")
        _buttons(upload, key, present.consent)
    return False


def _buttons(upload: Upload, key: str, consent: tuple[str, str] | None, add: Accept | None = None) -> None:
    def take_too(add: Accept) -> None:
        add(upload.reading, upload.name)
        forget(key)

    if consent:
        st.info(plain(consent[1]))
    with st.container(horizontal=True):
        if consent:
            agree = partial(setattr, upload, "is_agreed", True)
            st.button(consent[0], key=f"{upload.key}-consent", type="primary", on_click=agree)
        if consent and add:
            st.button("Add to them", key=f"{upload.key}-add", on_click=take_too, args=(add,))
        st.button("Discard this file", key=f"{upload.key}-discard", on_click=forget, args=(key,))


def _card(
    upload: Upload,
    reader: Reader,
    key: str,
    consent: tuple[str, str] | None = None,
    expanded: bool = False,
    add: Accept | None = None,
) -> None:
    """What was understood or what is wrong, and the means to correct it. `consent` is a button's label, and why."""
    with st.container(border=True, key=f"{upload.key}-card"):
        with st.container():
            _reading(upload, reader)
        show_choices(upload, reader, expanded=expanded)
        if consent or upload.error:
            _buttons(upload, key, None if upload.error else consent, add)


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
