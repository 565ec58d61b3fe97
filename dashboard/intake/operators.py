"""The choice of operators. It lasts as long as the inventory does, because such an inventory's file is kept."""

from __future__ import annotations

from dataclasses import asdict
from functools import lru_cache

import streamlit as st

from dashboard import bound
from dashboard.intake.receiving import hold
from dashboard.intake.upload import Upload
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.state.uploads import Batch
from recovery_core.errors import InputError
from recovery_core.readers import Inventory
from recovery_core.readers.columns.operators import SHARED
from recovery_core.readers.files.table import distinct
from recovery_core.readers.options import ReadOptions
from recovery_core.scenario import Stations

_MOST_OPERATORS = 5000


def keep_file(session: Session, upload: Upload, inventory: Inventory) -> None:
    """Keep the file of an inventory that holds several operators, with how it was read."""
    column = inventory.columns.get("operator", "")
    found = [distinct(table.columns[column])[0] for table in upload.tables if column in table.columns]
    operators = sorted({operator for values in found for operator in values})[:_MOST_OPERATORS]
    if sum(map(bool, operators)) < 2:
        return
    uploads = session.workspace.uploads
    with session.attempt():
        if upload.batch not in uploads.batches("stations"):
            upload.batch = uploads.add("stations", upload.files)
        assert upload.batch is not None
        how = {"options": asdict(upload.options), "column": column, "operators": operators}
        uploads.tie("stations", inventory.stations, [upload.batch], how)


def show(session: Session, key: str) -> None:
    """If the inventory holds several operators, ask which to plan for. `key` is that of its uploader."""
    incident = session.incident
    batch = next(iter(session.workspace.uploads.behind("stations", incident)), None)
    if batch is None:
        if (count := _count(incident.scenario.stations)) > 1:
            st.warning(f"{_warning(count)} To choose, upload it again.")
        return
    digest = edits.inventory_digest(incident)
    how = (batch.gave or {})[digest]
    where = how["options"]["where"]
    chosen = list(where.get(how["column"], ()))

    def choose(operators: list[str]) -> None:
        kept = {column: values for column, values in (where | {how["column"]: operators}).items() if values}
        upload = _upload_of(batch)
        upload.options = ReadOptions(**how["options"] | {"where": kept})
        upload.filter_columns = [column for column in kept if column != how["column"]]
        upload.handed.update(batch.gave or ())
        hold(key, upload)

    with st.container():
        if not chosen:
            st.warning(_warning(sum(map(bool, how["operators"]))))
    bound.several(
        "Which operators do you plan for?",
        dict.fromkeys([*how["operators"], *chosen]),
        key=f"{key}-operators",
        value=chosen,
        on_change=choose,
        format_func=lambda operator: operator or "(blank)",
        placeholder="All, as one network",
    )


def _upload_of(batch: Batch) -> Upload:
    try:
        upload = Upload({name: (batch.files / name).read_bytes() for name in batch.names})
    except OSError as error:
        raise InputError(f"The inventory's file cannot be read again: {error.strerror}. Upload it again.") from error
    upload.batch = batch
    return upload


@lru_cache(maxsize=2)
def _count(stations: Stations) -> int:
    return len({operator for sharing in set(stations.operators) for operator in sharing.split(SHARED) if operator})


def _warning(count: int) -> str:
    return (
        f"**This inventory holds {count:,} operators.** Until you choose, they count as one network, so one's mast "
        "hides another's outage."
    )
