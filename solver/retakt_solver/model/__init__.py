"""What the solver is given, and what it returns."""
