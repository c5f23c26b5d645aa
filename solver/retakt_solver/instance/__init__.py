"""What the search works on: jobs, independent parts, their costs and a partial schedule."""
