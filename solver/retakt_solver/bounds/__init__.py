"""Lower bounds on the late weight that need no MILP. All of them count in integers."""
