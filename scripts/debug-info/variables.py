"""A variable that has a location after optimization has the value that it had before."""

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from tools import STACK_SIZE, code_start, compile_program, run

HERE = Path(__file__).resolve().parent / "variables"
RANGE = r"\[0x(\w+), 0x(\w+)\)"


@dataclass
class Entry:
    depth: int
    attributes: dict[str, str]

    def covers(self, address: int) -> bool:
        """An entry with no code of its own is wherever its parent is."""
        if "ranges" in self.attributes:
            ranges = re.findall(RANGE, self.attributes["ranges"])
            return any(int(low, 16) <= address < int(high, 16) for low, high in ranges)
        if "high_pc" not in self.attributes:
            return True
        low, high = self.attributes["low_pc"], self.attributes["high_pc"]
        return low != "dead code" and int(low, 16) <= address < int(high, 16)

    def name(self) -> str:
        return (self.attributes.get("name") or self.attributes["abstract_origin"]).split('"')[1]

    def location(self, address: int) -> str | None:
        text = self.attributes.get("location", "")
        if text.startswith("DW_OP"):
            return text
        places = re.findall(RANGE + r": (.*)", text)
        return next((place for low, high, place in places if int(low, 16) <= address < int(high, 16)), None)


def read_entries(module: Path) -> list[Entry]:
    dump = run("llvm-dwarfdump-19", "--debug-info", module)
    return [
        Entry(len(indent), dict(re.findall(r"DW_AT_(\w+)\t\((.*?)\)(?=\n +DW_AT|\Z)", text, re.DOTALL)))
        for indent, text in re.findall(r"^0x\w+:( +)DW_TAG_(.*?)\n\n", dump + "\n", re.DOTALL | re.MULTILINE)
    ]


def evaluate(expression: str, frame_base: str, locals_: list[int], memory: bytes) -> int | None:
    """The value of an `int`, or None if the expression has an operation that is not known here."""
    stack: list[int] = []
    for operation in expression.split(", "):
        match operation.removeprefix("DW_OP_").split():
            case ["WASM_location", "0x0", index]:
                stack.append(locals_[int(index, 16)])
            case ["fbreg", offset] if (base := evaluate(frame_base, "", locals_, memory)) is not None:
                stack.append(base + int(offset))
            case ["consts" | "constu", number]:
                stack.append(int(number, 0))
            case ["plus"]:
                stack.append(stack.pop() + stack.pop())
            case ["stack_value"]:
                return stack.pop() & 0xFFFFFFFF
            case _:
                return None
    return int.from_bytes(memory[stack[-1] : stack[-1] + 4], "little")


def observe(module: Path) -> list[dict[str, int]]:
    """The variables that can be read at each stop."""
    entries, base, stops = read_entries(module), code_start(module), []
    for line in run("node", HERE / "run.cjs", module, str(STACK_SIZE)).splitlines():
        stop, values = json.loads(line), {}
        for frame in stop["frames"]:
            address, skipped, frame_base = frame["offset"] - base, None, ""
            for entry in entries:
                if skipped is not None and entry.depth > skipped:
                    continue
                skipped = None if entry.covers(address) else entry.depth
                frame_base = entry.attributes.get("frame_base", frame_base)
                if place := entry.location(address):
                    value = evaluate(place, frame_base, frame["locals"], bytes.fromhex(stop["stack"]))
                    if value is not None:
                        values[entry.name()] = value
        stops.append(values)
    return stops


def check(binary: Path, flags: list[str], level: str, work: Path) -> str:
    what = f"{' '.join(flags)}, then {level}"
    source, output = compile_program(HERE, flags, work), work / "out.wasm"
    run(binary, source, level, "-g", "-o", output)
    run("llvm-dwarfdump-19", "--verify", output)
    before, after = observe(source), observe(output)
    for old, new in zip(before, after, strict=True):
        if not new.items() <= old.items():
            sys.exit(f"error: {what}: the variables were {old}, and are {new}")
    kept, total = sum(map(len, after)), sum(map(len, before))
    if kept <= total // 4:
        sys.exit(f"error: {what}: only {kept} of {total} values can still be read")
    return f"{kept} of {total} values can still be read, none wrong"
