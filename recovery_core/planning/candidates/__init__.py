"""Every choice under limits, among candidate masts with footprints of any shape.

`problem` says what is asked and answered, and `choosing.choose` is the search. A choice is worth the union of its
footprints (`tally`), unless masts depend on one another: for backhaul (`chains`), or for room (`crowds`). `judging` is
the one place where the search meets those two.
"""
