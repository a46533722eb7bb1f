#!/usr/bin/env python3
"""Checks that traps in optimized C still lead to their lines, by DWARF and by a source map.

Needs Node 20 and Debian's clang-19, lld-19 and llvm-19.

usage: scripts/debug-info/check.py PATH/TO/wasm-hone
"""

import itertools
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent


@dataclass
class Trap:
    number: str
    function: str
    place: str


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


def marked_traps() -> list[Trap]:
    return [
        Trap(mark[1], mark[2], f"{source.name}:{line}")
        for source in sorted(HERE.glob("*.[ch]"))
        for line, text in enumerate(source.read_text().splitlines(), 1)
        if (mark := re.search(r"// trap (\d+) in (\w+)", text))
    ]


def compile_program(flags: list[str], work: Path) -> Path:
    """Links without clang, which would run any wasm-opt on the PATH."""
    objects = [work / f"{source.stem}.o" for source in sorted(HERE.glob("*.c"))]
    for path in objects:
        run("clang-19", "--target=wasm32", *flags, "-c", HERE / f"{path.stem}.c", "-o", path)
    run("wasm-ld-19", "--no-entry", *objects, "-o", work / "in.wasm")
    return work / "in.wasm"


def check_dwarf(binary: Path, what: str, module: Path, trap: Trap) -> bool:
    """Returns whether the trap is in a function that was inlined."""
    trace = run("node", HERE / "trap.cjs", module, trap.number)
    offset = expect(what, r"wasm-function\[\d+\]:(0x\w+)", trace)[1]
    code = expect(what, r"CODE +\w+ (\w+)", run("llvm-objdump-19", "-h", module))[1]
    theirs = run("llvm-symbolizer-19", f"--obj={module}", hex(int(offset, 16) - int(code, 16)))
    expect(f"{what}, llvm-symbolizer", rf"\A{trap.function}\n.*/{trap.place}:", theirs)
    ours = run(binary, "addr2line", module, offset)
    expect(f"{what}, addr2line", rf"\A{offset}: {trap.function} at .*/{trap.place}:", ours)
    if re.findall(r"\w+\.[ch]:[1-9]\d*", ours) != re.findall(r"\w+\.[ch]:[1-9]\d*", theirs):
        sys.exit(f"error: {what}: the frames differ:\n{ours}{theirs}")
    expect(f"{what}, trace", rf"{offset}\)?\n.*/{trap.place}:", run(binary, "addr2line", module, stdin=trace))
    return "inlined by" in ours


def check_source_map(binary: Path, what: str, module: Path, trap: Trap) -> None:
    trace = run("node", HERE / "trap.cjs", module, trap.number, f"{module}.map")
    expect(f"{what}, Node's reading of the map", rf"/{trap.place}\n\Z", trace)
    ours = run(binary, "addr2line", module, stdin=trace)
    expect(f"{what}, addr2line with the map", rf"\A.*\n.*\n.* at .*/{trap.place}:", ours)


def main() -> None:
    binary, traps = Path(sys.argv[1]).resolve(), marked_traps()
    for version, level in itertools.product(["-gdwarf-4", "-gdwarf-5"], ["-O0", "-O2"]):
        with tempfile.TemporaryDirectory() as folder:
            work = Path(folder)
            source, bare = compile_program([version, level], work), work / "bare.wasm"
            run(binary, source, "--strip-dwarf", "-osm", f"{bare}.map", "-o", bare)
            for ours in ["-O3", "-Oz"]:
                what, output, mapped = f"{version} {level}, then {ours}", work / "out.wasm", work / "mapped.wasm"
                run(binary, source, ours, "-g", "-o", output)
                run("llvm-dwarfdump-19", "--verify", output)
                maps = ["-ism", f"{bare}.map", "-osm", f"{mapped}.map", "-osu", "mapped.wasm.map"]
                run(binary, bare, ours, *maps, "-o", mapped)
                inlined = [trap.function for trap in traps if check_dwarf(binary, what, output, trap)]
                if "load_far" not in inlined:
                    sys.exit(f"error: {what}: load_far was not inlined, so that case is not checked")
                for trap in traps:
                    check_source_map(binary, what, mapped, trap)
                print(f"{what}: {len(traps)} traps lead to their lines, {len(inlined)} in inlined code")


if __name__ == "__main__":
    main()
