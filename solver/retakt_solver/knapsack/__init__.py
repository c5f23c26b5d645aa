"""An exact solver for knapsack problems. It knows nothing of orders, and counts in integers."""
