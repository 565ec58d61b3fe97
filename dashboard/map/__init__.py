"""The map. Python sends it a scene as data, and its scripts in `static/` send back what the planner did."""
