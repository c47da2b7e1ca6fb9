"""The standard library's .gam modules."""
