#!/usr/bin/env python3
"""Checks the debug information of optimized C against what happens in V8.

Needs Node 20 and Debian's clang-19, lld-19 and llvm-19.

usage: scripts/debug-info/check.py PATH/TO/wasm-hone
"""

import itertools
import sys
import tempfile
from pathlib import Path

import traps
import variables


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary = Path(sys.argv[1]).resolve()
    for *flags, level in itertools.product(["-gdwarf-4", "-gdwarf-5"], ["-O0", "-O2"], ["-O3", "-Oz"]):
        with tempfile.TemporaryDirectory() as work:
            results = [check(binary, flags, level, Path(work)) for check in (traps.check, variables.check)]
        print(f"{' '.join(flags)}, then {level}: {'; '.join(results)}")


if __name__ == "__main__":
    main()
