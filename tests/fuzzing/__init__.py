"""Fuzzing. `python -m tests.fuzzing --help` tells how to run it."""
