"""The ``kinetempo`` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command on this process's arguments, and returns its exit status."""
    # Python's own handler would act on Ctrl-C only once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["kinetempo", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
