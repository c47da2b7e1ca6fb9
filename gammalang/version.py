import time

__version__ = "0.1.0"

IMPORTED_AT = time.time_ns()
"""Code that changed on disk after this is not the code that is running, which the cache must know."""
