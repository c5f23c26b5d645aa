"""Independent answers for the solver's tests. Nothing here calls the solver's code."""
