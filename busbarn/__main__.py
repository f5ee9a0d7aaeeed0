"""`python -m busbarn`, for when the `busbarn` command is not on the PATH."""

import sys

from dashboard.cli import main

if __name__ == "__main__":
    sys.exit(main())
