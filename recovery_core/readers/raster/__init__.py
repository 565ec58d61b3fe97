"""Grids of heights or of people."""
