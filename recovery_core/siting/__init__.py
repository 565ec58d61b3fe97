"""From a coverage model to the planner's arrays, and from its answer back to sites on Earth.

A `job` turns a request into candidates, and a `pool` gives them footprints and links. Each model's `search` says only
which candidates to try; what follows a choice (`preferring`, `comparing`, `alternates`) is the same for all.
"""
