#!/usr/bin/env python3
"""Optimizes real modules with wasm-hone and with a peer, and compares size, time, memory and running time.

The modules are pinned npm and PyPI packages, which this installs in CORPUS_DIR (default: ~/.cache/wasm-corpus).
It needs npm, pip and GNU time. Every figure is wasm-hone's over the peer's.
"""

import argparse
import gzip
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import chart
import measure

HERE = Path(__file__).resolve().parent
CACHE = Path(os.environ.get("CORPUS_DIR", Path.home() / ".cache" / "wasm-corpus"))
NODE = CACHE / "tools/node_modules/.bin/node"
COLUMNS = ["bytes", "gzip", "time", "memory", "running time"]


@dataclass
class Module:
    """An entry of modules.json."""

    name: str
    set: str
    producer: str
    path: str
    npm: str = ""
    pypi: str = ""
    workload: str = ""
    flags: list[str] = field(default_factory=list)

    def folder(self) -> Path:
        return (
            CACHE / "node_modules" / self.npm.rpartition("@")[0] if self.npm else CACHE / "pypi" / self.pypi
        )

    def workload_command(self, file: Path) -> list[str]:
        script = [str(NODE), "--no-warnings", "--experimental-wasm-exnref", str(HERE / "run-workload.mjs")]
        return [*script, self.workload or self.name, str(file), str(self.folder()), str(CACHE)]


def npm_install(folder: Path, packages: list[str], *flags: str) -> None:
    missing = [spec for spec in packages if not (folder / "node_modules" / spec.rpartition("@")[0]).exists()]
    if missing:
        folder.mkdir(parents=True, exist_ok=True)
        options = ["--prefix", str(folder), "--silent", "--save-exact", "--legacy-peer-deps", *flags]
        subprocess.run(["npm", "install", *options, *missing], check=True)


def fetch(names: list[str]) -> list[Module]:
    """Installs the modules that `names` select, by their own name or their set's."""
    manifest = json.loads((HERE / "modules.json").read_text())
    known = [Module(**entry) for entry in manifest["modules"]]
    for name in names:
        if not any(name in (module.name, module.set) for module in known):
            sys.exit(f"error: no module or set {name!r}; see {HERE / 'modules.json'}")
    modules = [module for module in known if module.name in names or module.set in names]
    npm_install(CACHE / "tools", manifest["tools"])
    npm_install(
        CACHE, manifest["helpers"] + [module.npm for module in modules if module.npm], "--ignore-scripts"
    )
    for module in modules:
        if module.pypi and not module.folder().exists():
            options = ["-qq", "--no-deps", "--ignore-requires-python", "--target", str(module.folder())]
            subprocess.run([sys.executable, "-m", "pip", "install", *options, module.pypi], check=True)
    return modules


def compare(module: Module, options: argparse.Namespace, scratch: Path) -> list[float]:
    """One ratio per column."""
    source = module.folder() / module.path
    outputs = [scratch / "ours.wasm", scratch / "peer.wasm"]
    arguments = [str(source), *module.flags, *shlex.split(options.args)]
    ours, peer = (
        measure.run([*shlex.split(program), *arguments, "-o", str(output)])
        for program, output in zip([options.binary, options.peer], outputs, strict=True)
    )
    our_run, peer_run = (module.workload_command(output) for output in outputs)
    if measure.run(our_run).digest != measure.run(module.workload_command(source)).digest:
        sys.exit(f"error: {module.name} behaves differently after {options.binary}")
    our_bytes, peer_bytes = (output.read_bytes() for output in outputs)
    return [
        len(our_bytes) / len(peer_bytes),
        len(gzip.compress(our_bytes)) / len(gzip.compress(peer_bytes)),
        ours.seconds / peer.seconds,
        ours.megabytes / peer.megabytes,
        measure.paired(our_run, peer_run, options.runs).median,
    ]


def print_row(name: str, ratios: list[float]) -> None:
    print(f"| {name} | {' | '.join(f'{ratio:.3f}' for ratio in ratios)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("modules", nargs="*", default=["raw"], help="names of modules or sets (default: raw)")
    parser.add_argument("--binary", default="target/release/wasm-hone", help="the wasm-hone to measure")
    parser.add_argument("--peer", default="wasm-opt", help="the command to compare with")
    parser.add_argument("--args", default="-Oz", help="the flags for both, as --args=-O3")
    parser.add_argument("--runs", type=int, default=15, help="pairs of runs of each workload")
    parser.add_argument("--chart", type=Path, help="also draw the table as this SVG file")
    options = parser.parse_args()

    modules = fetch(options.modules)
    version = subprocess.run(
        [*shlex.split(options.peer), "--version"], capture_output=True, text=True, check=True
    )
    title = f"wasm-hone {options.args} over {version.stdout.strip()}"
    print(f"{title}\n\n| module | {' | '.join(COLUMNS)} |\n{'| --- ' * (len(COLUMNS) + 1)}|")
    rows: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for module in modules:
            rows[module.name] = compare(module, options, Path(scratch))
            print_row(module.name, rows[module.name])
    print_row(
        "geometric mean", [statistics.geometric_mean(column) for column in zip(*rows.values(), strict=True)]
    )
    if options.chart:
        options.chart.write_text(chart.draw(title, COLUMNS, rows))


if __name__ == "__main__":
    main()
