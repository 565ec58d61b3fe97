"""Shapes and discs in metres: projection, land, the coverage proof and homology."""
