"""The `retakt` command: one module for each subcommand."""
