#!/usr/bin/env python3
"""Shows how long one command takes over another, closely enough to see a few percent on a noisy machine."""

import argparse
import shlex

import measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="the command, with {} for what differs")
    parser.add_argument("values", nargs=2, help="what stands for {} in the first command, and in the second")
    parser.add_argument("--runs", type=int, default=31, help="pairs of runs")
    options = parser.parse_args()

    first, second = (shlex.split(options.command.replace("{}", value)) for value in options.values)
    ratio = measure.paired(first, second, options.runs)
    print(f"{ratio.median:.3f} (95% between {ratio.low:.3f} and {ratio.high:.3f})")


if __name__ == "__main__":
    main()
