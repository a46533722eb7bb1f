#!/usr/bin/env python3
"""Shows how time and memory per input byte change when a module grows tenfold in one dimension."""

import argparse
import shlex
import tempfile
from pathlib import Path

import measure
from shapes import SHAPES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=f"any of: {', '.join(SHAPES)}")
    parser.add_argument("--binary", default="target/release/wasm-hone", help="the optimizer to measure")
    parser.add_argument("--args", default="-Oz", help="its flags, as --args=-O3")
    parser.add_argument("--runs", type=int, default=3, help="runs of each size, of which the fastest counts")
    options = parser.parse_args()

    print(f"| shape | count | seconds | MB | time per byte | memory per byte |\n{'| --- ' * 6}|")
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, "small.wasm"), Path(scratch, "large.wasm")]
        flags = [*shlex.split(options.args), "-o", f"{scratch}/out.wasm"]
        for name in options.shapes:
            generate, count = SHAPES[name]
            small_bytes, large_bytes = (
                files[0].write_bytes(generate(count // 10)),
                files[1].write_bytes(generate(count)),
            )
            small, large = measure.fastest(
                [[options.binary, str(file), *flags] for file in files], options.runs
            )
            growth = large_bytes / small_bytes
            time, memory = large.seconds / small.seconds / growth, large.megabytes / small.megabytes / growth
            print(
                f"| {name} | {count:,} | {large.seconds:.2f} | {large.megabytes:.0f} | {time:.2f} | {memory:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
