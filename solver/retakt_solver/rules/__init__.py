"""The planning rules of docs/model.md: load, pace and window, and the check of a schedule."""
