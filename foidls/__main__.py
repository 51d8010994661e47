"""`python -m foidls`."""

import sys

from foidls.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
