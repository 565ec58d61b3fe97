"""Which column means what, by its heading and its values."""
