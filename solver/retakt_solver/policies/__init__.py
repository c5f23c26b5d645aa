"""Which work a re-solve may not move."""
