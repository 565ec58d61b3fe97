"""Inputs that always show the incident's own value, whether it was typed here, undone or changed in another tab.

Each takes a `key`, the `value` to show, and `on_change`, which gets every value that the planner enters and no other.
Further arguments go to Streamlit's widget.

The browser sends the value of every widget with every request. If the server set one, a request that was already on
its way would bring back the old value, just as an edit does. So the server never sets a widget. To show another value
it draws a new widget, which has that value as its default. A widget then changes only by the planner's hand, and an
edit that reaches one which has been replaced still counts.
"""

from __future__ import annotations

import re
import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.state.session import current_session
from recovery_core.errors import InputError

OnChange = Callable[[Any], None]

# Few enough digits for the browser to hold exactly.
_WHOLE = r"^\s*\d{0,9}\s*$"
_DECIMAL = r"^\s*(\d{1,9}(\.\d*)?|\.\d+)?\s*$"
# Widgets that are still listened to. Several times as many as the page shows at once.
_REMEMBERED = 300


@dataclass
class _Widget:
    """One widget in the browser.

    Attributes:
        key: Has a random part, because after a restart the browser still reports the widgets of the last server.
        value: What it is known to hold.
        labels: Those of its options.
        incident_id: The incident that it was drawn for.
    """

    name: str
    key: str
    value: Any
    labels: list[str]
    incident_id: str
    on_change: OnChange


def _widgets() -> list[_Widget]:
    """This tab's widgets, the one that was drawn last at the end."""
    return st.session_state.setdefault("bound-widgets", [])


def take_edits() -> None:
    """Report each widget that has changed.

    Every run of the page begins with this, because Streamlit skips the callbacks after a lost connection, and drops
    one that the next request interrupts.
    """
    session = current_session()
    for widget in _widgets():
        entered = st.session_state.get(widget.key, widget.value)
        if entered == widget.value:
            continue
        widget.value = entered
        with session.attempt():
            if widget.incident_id != session.workspace.incident_id:
                raise InputError("Another incident was opened before your last change arrived, so it was not made.")
            widget.on_change(entered)


def _tie(name: str, value: Any, on_change: OnChange, labels: Iterable[str] = ()) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows a value."""
    incident_id = current_session().workspace.incident_id
    widgets = _widgets()
    widget = _Widget(name, f"{name}--{secrets.token_hex(4)}", value, list(labels), incident_id, on_change)
    last = next((each for each in reversed(widgets) if each.name == name), None)
    if last and (last.value, last.labels, last.incident_id) == (value, widget.labels, incident_id):
        widget.key = last.key
        widgets.remove(last)
    widgets.append(widget)
    del widgets[:-_REMEMBERED]
    # As a callback it comes before that of a button which was pressed in the same request.
    return {"key": widget.key, "on_change": take_edits}


def text(label: str, *, key: str, value: str, on_change: OnChange, **extra: Any) -> None:
    """A line of text."""
    st.text_input(label, value, **_tie(key, value, on_change), **extra)


def number(label: str, *, key: str, value: float | None, on_change: OnChange, **extra: Any) -> None:
    """A number that cannot be left out. It is an integer if `value` is one. None shows an empty box."""

    def change(typed: float | None) -> None:
        if typed is not None:
            on_change(typed)

    st.number_input(label, value=value, **_tie(key, value, change), **extra)


def optional_number(
    label: str, *, key: str, value: float | None, on_change: OnChange, whole: bool = True, **extra: Any
) -> None:
    """A number of 0 or more, or None for an empty box. Streamlit's own box for numbers falls back on its default."""
    pattern = _WHOLE if whole else _DECIMAL

    def change(typed: str) -> None:
        if not typed.strip():
            on_change(None)
        elif re.fullmatch(pattern, typed):
            on_change(int(typed) if whole else float(typed))

    shown = "" if value is None else f"{value:.12g}"
    wanted = f"Type a {'whole ' * whole}number in digits, or leave the box empty."
    text(label, key=key, value=shown, on_change=change, validate=(pattern, wanted), **extra)


def tick(label: str, *, key: str, value: bool, on_change: OnChange, **extra: Any) -> None:
    """A box to tick."""
    st.checkbox(label, value, **_tie(key, value, on_change), **extra)


def choice(label: str, options: Iterable[Any], *, key: str, value: Any, on_change: OnChange, **extra: Any) -> None:
    """One of a few options, side by side. With None, none is chosen yet."""
    options = list(options)
    tied = _tie(key, value, on_change, map(extra.get("format_func", str), options))
    st.segmented_control(label, options, default=value, required=True, **tied, **extra)


def select(label: str, options: Iterable[Any], *, key: str, value: Any, on_change: OnChange, **extra: Any) -> None:
    """One of a list. A value that is not among the options shows the placeholder."""
    options = list(options)
    index = options.index(value) if value in options else None

    def change(chosen: Any) -> None:
        if chosen in options:
            on_change(chosen)

    tied = _tie(key, None if index is None else value, change, map(extra.get("format_func", str), options))
    st.selectbox(label, options, index, **tied, **extra)


def several(
    label: str, options: Iterable[Any], *, key: str, value: Iterable[Any], on_change: OnChange, **extra: Any
) -> None:
    """Any number of a list. `on_change` gets a list."""
    options = list(options)
    chosen = [each for each in value if each in options]
    tied = _tie(key, chosen, on_change, map(extra.get("format_func", str), options))
    st.multiselect(label, options, chosen, **tied, **extra)
