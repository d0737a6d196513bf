"""``python -m hopfviz.cli``, for where the ``hopfviz`` script is not on the PATH."""

import sys

from hopfviz.cli import main

if __name__ == "__main__":
    sys.exit(main())
