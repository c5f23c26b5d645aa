"""The retakt worker and its commands. Nothing here is public Python API."""
