"""Siting over terrain. `siting` takes a request, and `search` says how it is answered."""
