"""The controls that correct how a file is read."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

import streamlit as st

from dashboard import bound
from dashboard.intake.question import show_answers, show_rows
from dashboard.intake.systems import system_control
from dashboard.intake.upload import Reader, Upload
from dashboard.text import plain
from recovery_core.readers.files.table import FileTable, distinct
from recovery_core.readers.options import MEANINGS, DoubtError, Meaning, ReadOptions

_ROLE_LABELS = {
    "latitude": "Latitude or northing",
    "longitude": "Longitude or easting",
    "position": "Both in one column",
    "status": "Status",
    "radius": "Radius",
    "id": "Id",
    "name": "Name",
    "weight": "Population or weight",
    "height": "Mast height",
    "operator": "Operator",
    "level": "Signal level",
    "technology": "Technology",
    "cause": "Cause of the outage",
    "fed_by": "Hub that feeds it",
    "hours_left": "Hours of battery or fuel left",
    "type": "Type",
    "count": "Count",
    "rated_height": "Height at which the radius holds",
    "link_range": "Range of the microwave radio",
    "satellite": "Has a satellite terminal",
    "capacity": "People it can serve",
}
_COORDINATES = ("latitude", "longitude", "position")
_UNITS = {"m": "Metres", "km": "Kilometres", "mi": "Miles", "ft": "Feet"}
_CAUSES = {
    "power": "No power",
    "backhaul": "No backhaul",
    "damage": "Damage",
    "power+backhaul": "No power and no backhaul",
    "power+damage": "No power, and damage",
    "backhaul+damage": "No backhaul, and damage",
    "power+backhaul+damage": "All three",
    "unknown": "Not known, which counts as damage",
}
_ENCODINGS = {
    "": "Automatic",
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp850": "MS-DOS",
    "mac-roman": "Macintosh",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
# No column can have this name, since names are trimmed.
_AUTOMATIC = " "
_MOST_WORDS = 12
_MOST_VALUES = 5000


def show_choices(upload: Upload, reader: Reader, *, expanded: bool = False) -> None:
    """The open question, if there is one, and all other controls in a drawer."""
    controls: dict[str, Callable[[Upload], None]] = {
        "layer": _layer,
        "filter": _filters,
        "columns": partial(_columns, roles=reader.roles),
        "status": _status_words,
        "cause": _cause_words,
        "radius_unit": _radius_unit,
        "crs": system_control,
        "encoding": _encoding,
    }
    with st.container():
        if isinstance(upload.error, DoubtError):
            _question(upload, upload.error, controls)
    if upload.source is None:
        return
    with st.expander("Correct how it was read, or filter", expanded=expanded, key=f"{upload.key}-drawer"):
        for control in controls.values():
            with st.container():
                control(upload)


def _question(upload: Upload, doubt: DoubtError, controls: dict[str, Callable[[Upload], None]]) -> None:
    """The question and its answers. Where the answer is free, its control comes out of `controls`."""
    question = doubt.question
    st.markdown(f"**{plain(question.text)}**")
    if upload.table is not None and upload.table.columns and doubt.topic != "crs":
        show_rows(upload.table, [question.column, *doubt.choices])
    is_free = not question.answers or doubt.topic in ("layer", "crs", "cause")
    is_free |= doubt.topic == "status" and bool(doubt.choices)
    if doubt.topic != "layer" or upload.source is None:
        show_answers(upload, question)
    if upload.source is None and doubt.topic == "crs":
        binding = upload.bind("crs", upload.options.crs or "", lambda crs: upload.choose(crs=crs, force_crs=True))
        bound.text("Coordinate system", placeholder="Such as EPSG:2154", **binding)
    elif is_free and doubt.topic in controls:
        controls.pop(doubt.topic)(upload)


def _layer(upload: Upload) -> None:
    layers = [table.layer for table in upload.source.tables] if upload.source else []
    if len(layers) < 2:
        return

    def change(chosen: list[str]) -> None:
        # The other choices named the columns of the last table.
        upload.options = ReadOptions(layer=chosen, encoding=upload.options.encoding)
        upload.understood = None

    found = [upload.table.layer] if upload.table is not None and upload.table.layer in layers else []
    binding = upload.bind("layer", list(upload.options.layers) or found, change)
    bound.several("Sheets or layers", layers, placeholder="Choose one or several", **binding)


def _columns(upload: Upload, roles: tuple[str, ...]) -> None:
    table = upload.table
    if table is None or not table.columns:
        return
    chosen = upload.options.columns
    found = getattr(upload.understood, "columns", None)

    def change(role: str, column: str) -> None:
        rivals = {"position": _COORDINATES, "latitude": ("position",), "longitude": ("position",)}.get(role, ())
        columns = {other: name for other, name in chosen.items() if other != role and other not in rivals}
        upload.choose(columns=columns if column == _AUTOMATIC else columns | {role: column})
        if role == "status":
            upload.choose(status_words={})
        if role == "radius":
            upload.choose(radius_unit=None)

    def label(role: str, column: str) -> str:
        if column == _AUTOMATIC:
            return "Automatic" if found is None or role in chosen else f"Automatic: {found.get(role, 'none')}"
        return column or ("None: count each place once" if role == "weight" else "None")

    for role in roles:
        options = [_AUTOMATIC, *[""] * (role not in _COORDINATES), *table.columns]
        binding = upload.bind(f"column-{role}", chosen.get(role, _AUTOMATIC), partial(change, role))
        bound.select(_ROLE_LABELS[role], options, format_func=partial(label, role), **binding)
    bound.tick(
        "Swap latitude and longitude", **upload.bind("swap", upload.options.swap, lambda swap: upload.choose(swap=swap))
    )
    if not upload.topic:
        show_rows(table, [])


def _status_words(upload: Upload) -> None:
    words: dict[str, Meaning | None] = dict(getattr(upload.reading, "status_words", {}))
    if isinstance(upload.error, DoubtError) and upload.topic == "status":
        words = {**upload.options.status_words, **dict.fromkeys(upload.error.choices[:_MOST_WORDS])}
        unknown = upload.error.choices
    else:
        unknown = ()
    if not words:
        return

    def change(changed: tuple[str, ...], meaning: Meaning) -> None:
        upload.choose(status_words={**upload.options.status_words, **dict.fromkeys(changed, meaning)})

    st.caption("What each status means. Skip leaves its rows out.")
    # Sorted, so that a word stays in its place once it is answered.
    for word in sorted(words)[: 4 * _MOST_WORDS]:
        binding = upload.bind(f"word-{hash(word)}", words[word], partial(change, (word,)))
        bound.choice(plain(word[:80]) or "(blank)", MEANINGS, format_func=str.capitalize, **binding)
    if len(unknown) > 3:
        st.button(
            f"All {len(unknown):,} mean down", key=f"{upload.key}-all-down", on_click=change, args=(unknown, "down")
        )


def _cause_words(upload: Upload) -> None:
    words: dict[str, str | None] = dict(upload.options.cause_words)
    if isinstance(upload.error, DoubtError) and upload.topic == "cause":
        words |= dict.fromkeys(upload.error.choices[:_MOST_WORDS])

    def change(word: str, causes: str) -> None:
        upload.choose(cause_words={**upload.options.cause_words, word: causes})

    for word in sorted(words)[: 4 * _MOST_WORDS]:
        binding = upload.bind(f"cause-{hash(word)}", words[word], partial(change, word))
        label = f"The cause “{plain(word[:80])}” means"
        bound.select(label, _CAUSES, format_func=_CAUSES.__getitem__, placeholder="Choose one", **binding)


def _radius_unit(upload: Upload) -> None:
    unit = upload.options.radius_unit or getattr(upload.reading, "radius_unit", "")
    if unit or upload.topic == "radius_unit":
        binding = upload.bind("unit", unit or None, lambda unit: upload.choose(radius_unit=unit))
        bound.select(
            "Unit of the radius",
            _UNITS,
            format_func=_UNITS.__getitem__,
            placeholder="Choose one",
            **binding,
        )


@lru_cache(maxsize=4)
def _values(table: FileTable, column: str) -> list[str]:
    return sorted(distinct(table.columns[column])[0])


def _filters(upload: Upload) -> None:
    table = upload.table
    where = upload.options.where
    if table is None or not table.columns:
        return

    def pick(columns: list[str]) -> None:
        upload.filter_columns = columns
        upload.choose(where={column: values for column, values in where.items() if column in columns})

    def keep(column: str, values: list[str]) -> None:
        upload.choose(where={name: kept for name, kept in {**where, column: values}.items() if kept})

    columns = [column for column in upload.filter_columns if column in table.columns]
    binding = upload.bind("filters", columns, pick)
    bound.several("Filter by column", list(table.columns), placeholder="Such as operator or technology", **binding)
    for column in columns:
        values = _values(table, column)
        kept = list(where.get(column, ()))
        bound.several(
            f"Keep rows whose {plain(column)} is",
            list(dict.fromkeys([*values[:_MOST_VALUES], *kept])),
            format_func=lambda value: value or "(blank)",
            placeholder="Anything",
            accept_new_options=len(values) > _MOST_VALUES,
            **upload.bind(f"filter-{hash(column)}", kept, partial(keep, column)),
        )


def _encoding(upload: Upload) -> None:
    binding = upload.bind("encoding", upload.options.encoding or "", lambda name: upload.choose(encoding=name or None))
    bound.select("Text encoding, if names look wrong", _ENCODINGS, format_func=_ENCODINGS.__getitem__, **binding)
