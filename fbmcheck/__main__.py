"""`python -m fbmcheck`."""

import sys

from fbmcheck.cli import main

if __name__ == "__main__":
    sys.exit(main())
