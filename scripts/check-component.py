#!/usr/bin/env python3
"""Optimizes a component made by componentize-py, and runs it in Wasmtime before and after.

Needs `pip install componentize-py wasmtime`.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from wasmtime import Config, Engine, Store
from wasmtime.component import Component, Linker

WORLD = """
package example:words;
world words { export tally: func(text: string) -> string; }
"""

APP = """
import collections, json, re
import wit_world

class WitWorld(wit_world.WitWorld):
    def tally(self, text):
        counts = collections.Counter(re.findall(r"\\w+", text.lower()))
        top = sorted(counts.items(), key=lambda item: -item[1])[:2]
        return json.dumps({"top": top, "big": str(7 ** len(text))})
"""


def build(folder: Path) -> Path:
    (folder / "words.wit").write_text(WORLD)
    (folder / "app.py").write_text(APP)
    tool = Path(sys.executable).with_name("componentize-py")
    args = ["-d", "words.wit", "-w", "words", "componentize", "--stub-wasi", "app", "-o", "app.wasm"]
    subprocess.run([tool, *args], cwd=folder, check=True)
    return folder / "app.wasm"


def run(path: Path) -> object:
    config = Config()
    config.cranelift_opt_level = "none"  # Compiling takes far longer than running.
    engine = Engine(config)
    store = Store(engine)
    instance = Linker(engine).instantiate(store, Component.from_file(engine, str(path)))
    tally = instance.get_func(store, "tally")
    if tally is None:
        sys.exit(f"error: {path.name} does not export tally")
    return tally(store, "The cat and the hat and the bat")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the wasm-hone to check")
    binary = parser.parse_args().binary.resolve()
    with tempfile.TemporaryDirectory() as folder:
        before = build(Path(folder))
        after = before.with_name("optimized.wasm")
        subprocess.run([binary, before, "-Oz", "-o", after], check=True)
        old_size, new_size = before.stat().st_size, after.stat().st_size
        expected, actual = run(before), run(after)
    print(f"component: {old_size} bytes before, {new_size} after; it returns {actual}")
    if actual != expected or '["the", 3]' not in str(expected):
        sys.exit(f"error: before optimization it returned {expected}")
    if new_size >= old_size:
        sys.exit("error: it did not shrink")


if __name__ == "__main__":
    main()
