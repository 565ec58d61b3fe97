"""Which stations are down, and why."""
