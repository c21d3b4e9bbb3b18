"""The entry point behind `scripts/bench`."""

import subprocess
import sys

from . import arguments
from .families import Case


def main(words: list[str]) -> int:
    """Returns the exit status."""
    if words[:1] == ["generate"]:
        args = arguments.for_generate(words[1:])
        print(Case(args.family, args.size, args.seed, args.extra, args.shape).generate().to_json())
        return 0
    args = arguments.for_benchmark(words)
    # Imported late, since `generate` should not wait for HiGHS and matplotlib to load.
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
