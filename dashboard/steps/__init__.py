"""The planner's four steps, `stations`, `ground`, `plan` and `download`, and their sections.

Each element costs the browser time on every run, so a step or a section is not drawn until it is first opened. From
then on its uploaders are, even while it is closed, since Streamlit drops a file on its way to one that is not drawn.
"""
