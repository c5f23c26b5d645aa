"""Bounds and heuristics around the MILPs. docs/solver.md tells how they fit together."""
