"""The `papu` command."""

import signal
import sys

from . import _papu


def main() -> int:
    """Runs the command on this process's arguments, and returns its exit status."""
    # Python's handler would hold back a Ctrl-C that comes before the command sets its own.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _papu.command(["papu", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
