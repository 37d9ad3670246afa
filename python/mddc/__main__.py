"""The `mddc` command, also as `python -m mddc`."""

import os
import sys

from . import _native
from ._solve import launcher


def main() -> None:
    """Be the command. The script that has called this is what starts it again."""
    _native.main(os.path.abspath(sys.argv[0]), sys.argv[1:])


if __name__ == "__main__":
    _native.main(launcher(), sys.argv[1:])
