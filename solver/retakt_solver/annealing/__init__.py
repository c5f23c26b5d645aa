"""Simulated annealing with priced overloads, compiled by Numba. Only `Annealer` is for use."""
