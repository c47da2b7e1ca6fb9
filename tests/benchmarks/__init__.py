"""Benchmarks. `python -m tests.benchmarks` runs those of the core."""
