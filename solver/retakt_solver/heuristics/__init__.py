"""Construction and local search. They find schedules and prove nothing."""
