"""The planner's four steps, and the sections of the third.

Each step draws its upload widgets on every run, since Streamlit drops the file of one that is not drawn.
"""
