"""Trying a module: its own `test` statements, gold annotations, and a count of what fires on a corpus."""
