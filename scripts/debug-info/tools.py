"""Running the compiler and other tools."""

import re
import subprocess
import sys
from pathlib import Path

STACK_SIZE = 1024


def run(*command: str | Path, stdin: str = "") -> str:
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
    if done.returncode != 0 or done.stderr:
        sys.exit(f"error: {' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done.stdout


def expect(what: str, pattern: str, text: str) -> re.Match[str]:
    found = re.search(pattern, text)
    if not found:
        sys.exit(f"error: {what}: expected {pattern!r} in\n{text}")
    return found


def compile_program(folder: Path, flags: list[str], work: Path) -> Path:
    """Links without clang, which would run any wasm-opt on the PATH."""
    objects = [work / f"{source.stem}.o" for source in sorted(folder.glob("*.c"))]
    for path in objects:
        run("clang-19", "--target=wasm32", *flags, "-c", folder / f"{path.stem}.c", "-o", path)
    run(
        "wasm-ld-19",
        "--no-entry",
        "--stack-first",
        f"-zstack-size={STACK_SIZE}",
        *objects,
        "-o",
        work / "in.wasm",
    )
    return work / "in.wasm"


def code_start(module: Path) -> int:
    return int(expect(module.name, r"CODE +\w+ (\w+)", run("llvm-objdump-19", "-h", module))[1], 16)
