"""Measurements against predictions. `calibrating` has the verb, and `taking` puts its radii into a job."""
