"""The experiments of arXiv 1403.5543, repeated with the product's own parts. docs/paper.md states the choices."""
