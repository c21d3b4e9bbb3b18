"""The entry point behind `scripts/bench`."""

import subprocess
import sys

from . import arguments


def main(words: list[str]) -> int:
    """Returns the exit status."""
    args = arguments.for_benchmark(words)
    # Imported late, since `--help` should not wait for HiGHS and matplotlib to load.
    from . import benchmark

    try:
        return 0 if benchmark.run(args) else 1
    except (RuntimeError, OSError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
