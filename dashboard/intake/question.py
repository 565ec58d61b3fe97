"""A reader's question: the answers that it offers, beside the rows that it is about."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from dashboard.intake.upload import Upload
from dashboard.text import plain
from recovery_core.notices import joined
from recovery_core.readers.files.table import FileTable
from recovery_core.readers.options import Question

_ROWS = 5
_MOST_COLUMNS = 60
_HIGHLIGHT = "background-color: #fff3bf; color: black"


def show_answers(upload: Upload, question: Question) -> None:
    """A button for each answer, with the values that it rests on and what it leads to. None is preselected."""
    for index, answer in enumerate(question.answers):
        choose = partial(upload.choose, **vars(answer.options))
        with st.container(gap=None):
            st.button(plain(answer.label), key=f"{upload.key}-answer-{index}", wrap=True, on_click=choose)
            values = f"Such as {', '.join(value or '(blank)' for value in answer.sample)}" if answer.sample else ""
            if words := joined(filter(None, [answer.outcome, values]), ". "):
                st.caption(plain(words))


def show_rows(table: FileTable, first: list[str]) -> None:
    """The table's first rows, with some columns brought to the front and marked."""
    marked = [name for name in first if name in table.columns]
    names = list(dict.fromkeys([*marked, *table.columns]))[:_MOST_COLUMNS]
    rows = pd.DataFrame({name: table.columns[name][:_ROWS].tolist() for name in names})
    st.caption("The first rows, as they are in the file:")
    styled = rows.style.map(lambda _: _HIGHLIGHT, subset=[name for name in names if name in marked])
    st.dataframe(styled, hide_index=True)
