"""Simulated annealing over ejection chains, compiled by Numba."""
