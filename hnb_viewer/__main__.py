"""``python -m hnb_viewer`` is ``hnb``."""

import sys

from hnb_viewer.cli import main

if __name__ == "__main__":
    sys.exit(main())
