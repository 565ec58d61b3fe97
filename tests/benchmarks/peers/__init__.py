"""The product beside other planners, and what each of its stages gives. docs/benchmarks.md states the method."""
