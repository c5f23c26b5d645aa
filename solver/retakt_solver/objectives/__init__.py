"""The objectives in their order: which bound, model and heuristic runs when."""
