"""Traps in optimized C still lead to their lines, by DWARF and by a source map."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from tools import code_start, compile_program, expect, run

HERE = Path(__file__).resolve().parent / "traps"


@dataclass
class Trap:
    number: str
    function: str
    place: str


def marked_traps() -> list[Trap]:
    return [
        Trap(mark[1], mark[2], f"{source.name}:{line}")
        for source in sorted(HERE.glob("*.[ch]"))
        for line, text in enumerate(source.read_text().splitlines(), 1)
        if (mark := re.search(r"// trap (\d+) in (\w+)", text))
    ]


def check_dwarf(binary: Path, what: str, module: Path, trap: Trap) -> bool:
    """Returns whether the trap is in a function that was inlined."""
    trace = run("node", HERE / "run.cjs", module, trap.number)
    offset = expect(what, r"wasm-function\[\d+\]:(0x\w+)", trace)[1]
    theirs = run("llvm-symbolizer-19", f"--obj={module}", hex(int(offset, 16) - code_start(module)))
    expect(f"{what}, llvm-symbolizer", rf"\A{trap.function}\n.*/{trap.place}:", theirs)
    ours = run(binary, "addr2line", module, offset)
    expect(f"{what}, addr2line", rf"\A{offset}: {trap.function} at .*/{trap.place}:", ours)
    if re.findall(r"\w+\.[ch]:[1-9]\d*", ours) != re.findall(r"\w+\.[ch]:[1-9]\d*", theirs):
        sys.exit(f"error: {what}: the frames differ:\n{ours}{theirs}")
    expect(f"{what}, trace", rf"{offset}\)?\n.*/{trap.place}:", run(binary, "addr2line", module, stdin=trace))
    return "inlined by" in ours


def check_source_map(binary: Path, what: str, module: Path, trap: Trap) -> None:
    trace = run("node", HERE / "run.cjs", module, trap.number, f"{module}.map")
    expect(f"{what}, Node's reading of the map", rf"/{trap.place}\n\Z", trace)
    ours = run(binary, "addr2line", module, stdin=trace)
    expect(f"{what}, addr2line with the map", rf"\A.*\n.*\n.* at .*/{trap.place}:", ours)


def check(binary: Path, flags: list[str], level: str, work: Path) -> str:
    what, traps = f"{' '.join(flags)}, then {level}", marked_traps()
    source, output = compile_program(HERE, flags, work), work / "out.wasm"
    run(binary, source, level, "-g", "-o", output)
    run("llvm-dwarfdump-19", "--verify", output)
    inlined = [trap.function for trap in traps if check_dwarf(binary, what, output, trap)]
    if "load_far" not in inlined:
        sys.exit(f"error: {what}: load_far was not inlined, so that case is not checked")

    bare, mapped = work / "bare.wasm", work / "mapped.wasm"
    run(binary, source, "--strip-dwarf", "-osm", f"{bare}.map", "-o", bare)
    run(
        binary,
        bare,
        level,
        "-ism",
        f"{bare}.map",
        "-osm",
        f"{mapped}.map",
        "-osu",
        "mapped.wasm.map",
        "-o",
        mapped,
    )
    for trap in traps:
        check_source_map(binary, what, mapped, trap)
    return f"{len(traps)} traps lead to their lines ({len(inlined)} in inlined code)"
