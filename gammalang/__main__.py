"""`python -m gammalang` is the same as `gammalang`."""

import sys

from gammalang.cli import main

if __name__ == "__main__":
    sys.exit(main())
