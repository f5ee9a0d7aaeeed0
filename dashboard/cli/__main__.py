"""`python -m dashboard.cli`, for when the `busbarn` script is not on the path."""

import sys

from dashboard.cli import main

sys.exit(main())
