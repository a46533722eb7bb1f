#!/usr/bin/env python3
"""Fuzzes one reader with libFuzzer, until it has had the given CPU time or five finds.

Needs a C++ compiler, and Debian's clang-19 and lld-19. The first run makes seeds with the binary from
the lit tests and from the .wast scripts in SPEC. WORK keeps the build, the corpus, logs and finds.

usage: scripts/fuzz-readers.py PATH/TO/wasm-hone SPEC WORK binary|text|debug SECONDS
"""

import hashlib
import itertools
import os
import re
import resource
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAX_LENGTH = {"binary": 2000, "text": 2000, "debug": 8000}
MAX_FINDS = 5
SEEDS_PER_SCRIPT = 12
COVERAGE = ["level=3", "inline-8bit-counters", "pc-table", "trace-compares"]
RUSTFLAGS = [
    "--cfg fuzzing -Cpasses=sancov-module",
    *(f"-Cllvm-args=-sanitizer-coverage-{option}" for option in COVERAGE),
    "-Cdebug-assertions -Coverflow-checks",
]
# Folded `try`, tuples and outdated spellings are words that the scripts seldom have.
RARE_WORDS = ["(try (do ", "(delegate 0)", "(pop i32)", "(tuple i32 i64)", "get_local", "i32.wrap/i64", ";;@"]


def output(*command: str | Path, stdin: bytes = b"") -> bytes:
    """Nothing if the command fails."""
    return subprocess.run(command, input=stdin, capture_output=True, check=False).stdout


def build(work: Path, target: str) -> Path:
    # Naming the host as the target keeps the flags away from build scripts.
    host = output("rustc", "--print", "host-tuple").decode().strip()
    crate = ROOT / "fuzz/readers"
    if not (crate / "Cargo.lock").exists():
        shutil.copy(ROOT / "Cargo.lock", crate)
    command = ["cargo", "build", "-q", "--release", "--target", host, "--target-dir", str(work / "target")]
    subprocess.run(command, cwd=crate, env=os.environ | {"RUSTFLAGS": " ".join(RUSTFLAGS)}, check=True)
    return work / "target" / host / "release" / target


def modules(script: Path) -> Iterator[bytes]:
    """The modules and components at the top level of a script."""
    text, depth, start = script.read_bytes(), 0, 0
    for token in re.finditer(rb';;.*|"(?:\\.|[^"\\])*"|[()]', text):
        if token[0] == b"(":
            depth, start = depth + 1, start if depth else token.start()
        elif token[0] == b")":
            depth -= 1
            if depth == 0 and text.startswith((b"(module", b"(component"), start):
                yield text[start : token.end()]


def texts(spec: Path) -> Iterator[bytes]:
    for script in sorted([*spec.rglob("*.wast"), *(ROOT / "lit-tests").rglob("*.wa*t")]):
        for module in itertools.islice(modules(script), SEEDS_PER_SCRIPT):
            yield re.sub(rb"(?:\s|;;[^@].*)+", b" ", module)


def debug_seeds(binary: Path, work: Path) -> Iterator[bytes]:
    """Small C programs with DWARF, or with a source map, in the form that the `debug` target reads."""
    programs = [ROOT / "scripts/debug-info" / name for name in ("traps", "variables")]
    for program, dwarf, level in itertools.product(programs, ["-gdwarf-4", "-gdwarf-5"], ["-O0", "-O2"]):
        objects = [work / f"{source.stem}.o" for source in sorted(program.glob("*.c"))]
        for path in objects:
            output("clang-19", "--target=wasm32", dwarf, level, "-c", program / f"{path.stem}.c", "-o", path)
        module = output("wasm-ld-19", "--no-entry", *objects, "-o", "-")
        bare, parts = module, b""
        for name in sorted(set(re.findall(rb"\.debug_[a-z_]+", module))):
            if contents := output(binary, "custom", "get", "-", name.decode(), stdin=module):
                parts += b"\0--" + name + b"\0" + contents
                bare = output(binary, "custom", "remove", "-", name.decode(), stdin=bare)
        yield bare + parts
        mapped = output(binary, "-", "-osm", work / "map", "-o", "-", stdin=module)
        yield mapped + b"\0--map\0" + (work / "map").read_bytes()
    inputs = ROOT / "lit-tests/debug/inputs"
    for path in sorted(inputs.glob("*.map")):
        yield output(binary, "parse", inputs / "divide.wat", "-o", "-") + b"\0--map\0" + path.read_bytes()


def make_seeds(binary: Path, spec: Path, work: Path, target: str) -> None:
    if target == "debug":
        seeds = list(debug_seeds(binary, work))
    elif target == "binary":
        seeds = [output(binary, "parse", "-", "-o", "-", stdin=text) for text in texts(spec)]
    else:
        seeds = list(texts(spec))
        words = {word.decode() for seed in seeds for word in re.findall(rb"[ (](@?[a-z][\w.]+)", seed)}
        (work / "text.dict").write_text("".join(f'"{word}"\n' for word in [*sorted(words), *RARE_WORDS]))
    (work / target).mkdir()
    for seed in seeds:
        if 0 < len(seed) <= MAX_LENGTH[target]:
            (work / target / hashlib.sha256(seed).hexdigest()).write_bytes(seed)


def children_cpu_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    if len(sys.argv) != 6 or sys.argv[4] not in MAX_LENGTH:
        sys.exit(__doc__)
    binary, spec, work = (Path(path).resolve() for path in sys.argv[1:4])
    target, seconds = sys.argv[4], int(sys.argv[5])
    finds = work / f"{target}-finds"
    finds.mkdir(parents=True, exist_ok=True)
    if not (work / target).exists():
        make_seeds(binary, spec, work, target)
    command = [str(build(work, target)), str(work / target), f"-artifact_prefix={finds}/"]
    command += [
        f"-max_len={MAX_LENGTH[target]}",
        "-entropic=0",
        "-timeout=60",
        "-rss_limit_mb=1024",
        "-print_final_stats=1",
    ]
    command += [f"-dict={work / 'text.dict'}"] if target == "text" else []

    start, spent, executions, failures = children_cpu_time(), 0, 0, 0
    # libFuzzer stops at a find, and its own limit is in wall time.
    while spent < seconds and failures < MAX_FINDS:
        done = subprocess.run(
            [*command, f"-max_total_time={seconds - spent}"], capture_output=True, check=False
        )
        with (work / f"{target}.log").open("ab") as log:
            log.write(done.stderr)
        executions += sum(map(int, re.findall(rb"number_of_executed_units: (\d+)", done.stderr)))
        failures += done.returncode != 0
        spent = int(children_cpu_time() - start)
    print(f"{target}: {spent} s of CPU time, {executions} executions, {failures} finds")
    if failures:
        sys.exit(f"error: see {finds} and {work / target}.log")


if __name__ == "__main__":
    main()
