"""The Streamlit dashboard. Its only public surface is the `trailer-dashboard` command."""
