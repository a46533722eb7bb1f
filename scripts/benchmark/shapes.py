"""Modules that grow in one dimension. Each generator takes a count and gives a binary."""

from collections.abc import Callable

I32, VOID, END = b"\x7f", b"\x40", b"\x0b"
ADD, XOR = b"\x6a", b"\x73"
LOAD, STORE = b"\x28\x02\x00", b"\x36\x02\x00"


def unsigned(value: int) -> bytes:
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + unsigned(value >> 7)


def signed(value: int) -> bytes:
    """Of a value that is not negative."""
    digits = unsigned(value)
    return digits[:-1] + bytes([digits[-1] | 0x80, 0]) if digits[-1] & 0x40 else digits


def const(value: int) -> bytes:
    return b"\x41" + signed(value)


def get(local: int) -> bytes:
    return b"\x20" + unsigned(local)


def put(local: int) -> bytes:
    return b"\x21" + unsigned(local)


def call(func: int) -> bytes:
    return b"\x10" + unsigned(func)


def vector(items: list[bytes]) -> bytes:
    return unsigned(len(items)) + b"".join(items)


def sized(content: bytes) -> bytes:
    return unsigned(len(content)) + content


def encode(sections: dict[int, list[bytes]]) -> bytes:
    return b"\0asm\1\0\0\0" + b"".join(bytes([id_]) + sized(vector(items)) for id_, items in sections.items())


def module(bodies: list[bytes], locals_each: int = 2, exported: int = 1, group: bytes = b"") -> bytes:
    """Functions from i32 to i32, after one such import, with a memory. The first few are exported.

    A recursion `group` follows their type, and comes with a global for its objects.
    """
    code = [sized(vector([unsigned(locals_each) + I32]) + body + END) for body in bodies]
    sections = {
        1: [b"\x60" + vector([I32]) + vector([I32])] + ([group] if group else []),
        2: [sized(b"env") + sized(b"f") + b"\x00\x00"],
        3: [b"\x00"] * len(bodies),
        5: [b"\x00\x01"],
        6: [b"\x6e\x01\xd0\x71" + END] if group else [],
        7: [sized(b"f%d" % index) + b"\x00" + unsigned(index + 1) for index in range(exported)],
        10: code,
    }
    return encode(sections)


def step(index: int) -> bytes:
    """A few typical statements."""
    loaded = get(0) + const(index * 4) + ADD + LOAD + put(1)
    guarded = get(1) + b"\x04" + VOID + get(1) + get(2) + XOR + call(0) + put(2) + END
    return loaded + guarded + get(0) + get(2) + STORE


def functions(count: int) -> bytes:
    return module([step(index) + step(index + 1) + get(2) for index in range(count)], exported=count)


def length(count: int) -> bytes:
    return module([b"".join(step(index) for index in range(count)) + get(2)])


def live_locals(count: int) -> bytes:
    writes = b"".join(const(index) + call(0) + put(index + 1) for index in range(count))
    reads = b"".join(
        get(0) + get(index + 1) + STORE + get(index + 1) + call(0) + put(0) for index in range(count)
    )
    return module([writes + reads + get(0)], locals_each=count)


def nesting(count: int) -> bytes:
    enter = b"".join(b"\x02" + VOID + const(index) + call(0) + b"\x0d\x00" for index in range(count))
    return module([enter + b"".join(step(index) + END for index in range(count)) + get(2)])


def operand_chain(count: int) -> bytes:
    return module([b"".join(const(index) + call(0) for index in range(count)) + get(0) + XOR * count])


def switch(count: int) -> bytes:
    table = get(0) + b"\x0e" + vector([unsigned(index) for index in range(count - 1)]) + unsigned(count - 1)
    cases = b"".join(END + const(index) + call(0) + put(1) for index in range(count))
    return module([(b"\x02" + VOID) * count + table + cases + get(1)])


def call_chain(count: int) -> bytes:
    return module(
        [step(index) + get(2) + call(index + 2 if index + 1 < count else 0) for index in range(count)]
    )


def types(count: int) -> bytes:
    """Each struct points to the next. A function makes one, and tests the last that was made."""
    ids = range(1, count + 1)
    structs = [b"\x5f\x02" + I32 + b"\x01\x63" + signed(id_ % count + 1) + b"\x01" for id_ in ids]

    def body(id_: int) -> bytes:
        last, following = b"\x23\x00", signed(id_ % count + 1)
        made = get(0) + last + b"\xfb\x17" + following + b"\xfb\x00" + unsigned(id_)
        read = last + b"\xfb\x16" + signed(id_) + b"\xfb\x02" + unsigned(id_) + b"\x01"
        return made + b"\x24\x00" + get(0) + call(0) + read + b"\xd1" + XOR

    return module([body(id_) for id_ in ids], exported=count, group=b"\x4e" + vector(structs))


def tables_and_memories(count: int) -> bytes:
    """So many of each, all exported and with a segment. One function calls through every table."""
    ids = [unsigned(index) for index in range(count)]
    exports = [sized(b"%d.%d" % (kind, n)) + bytes([kind]) + ids[n] for kind in (1, 2) for n in range(count)]
    calls = b"".join(const(0) + b"\x11\x00" + table for table in ids)
    sections = {
        1: [b"\x60\x00\x00"],
        3: [b"\x00"],
        4: [b"\x70\x00\x01"] * count,
        5: [b"\x00\x01"] * count,
        7: exports,
        9: [b"\x02" + table + const(0) + END + b"\x00" + vector([b"\x00"]) for table in ids],
        10: [sized(vector([]) + calls + END)],
        11: [b"\x02" + memory + const(0) + END + sized(b"a") for memory in ids],
    }
    return encode(sections)


# Each shape with the larger of the two counts that it is measured at.
SHAPES: dict[str, tuple[Callable[[int], bytes], int]] = {
    "functions": (functions, 100_000),
    "function length": (length, 200_000),
    "live locals": (live_locals, 40_000),
    "nesting depth": (nesting, 100_000),
    "call chain": (call_chain, 100_000),
    "operand chain": (operand_chain, 100_000),
    "br_table targets": (switch, 60_000),
    "types in one group": (types, 100_000),
    "tables and memories": (tables_and_memories, 100_000),
}
