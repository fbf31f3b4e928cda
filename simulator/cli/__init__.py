"""The `multics` command, and the terminal."""
