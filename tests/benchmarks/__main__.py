"""Run the benchmarks for `./run bench [PART…]`. Each compares two things within one run."""

import importlib
import sys

PARTS = (
    "simulation",
    "page",
    "site",
    "tabs",
    "drag",
    "visits",
    "classroom",
    "overload",
    "memory",
    "tables",
    "live",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown part {unknown.pop()}: choose from {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        print(f"\n{part}", flush=True)
        importlib.import_module(f"{__package__}.{part}").main()
