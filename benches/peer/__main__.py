"""The benchmark's command line."""

import argparse

from .families import FAMILIES, Case, Size

parser = argparse.ArgumentParser(prog="scripts/bench")
generate = parser.add_subparsers(required=True).add_parser("generate")
generate.add_argument("family", choices=FAMILIES)
generate.add_argument("size", help="ACTIONSxOUTCOMESxSCENARIOS, or ACTIONSxOUTCOMES with --box")
generate.add_argument("--box", action="store_true")
generate.add_argument("--seed", type=int, default=1)
args = parser.parse_args()
size = Size(*map(int, args.size.split("x")))
if args.box != (size.scenarios is None):
    parser.error("give either a number of scenarios or --box")
print(Case(args.family, size, args.seed).generate().to_json())
