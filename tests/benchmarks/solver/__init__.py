"""The solver beside its rivals. `python -m tests.benchmarks.solver --help` says how to run it."""
