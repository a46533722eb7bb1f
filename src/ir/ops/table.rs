//! The operator table, part one: operators whose types depend on immediates or operands.
//!
//! A row is `Variant(immediates) = opcode, "name" reads STATE, writes STATE, may CONTROL;`, grouped
//! by feature. Immediates stand in the order of the binary format. `typing.rs` has the types.

use super::rows::op_table;
use crate::{
    Access, Control, DataId, ElemId, Features, Float32, Float64, FuncId, GlobalId, HandlerList, Immediate,
    Int64, LabelId, LaneOp, LocalId, MemArg, MemoryId, Num, Opcode, State, StringId, TableId, TagId,
    TargetList, Type, TypeId, Wide,
};

op_table! {
    /// An operator with its immediates. Its operands are those of the instruction of the same
    /// name, in stack order, unless its own entry says otherwise.
    Op:
    MVP {
        Unreachable = 0x00, "unreachable" may FAULT | TRAP;
        Nop = 0x01, "nop";
        /// Operands: statements, of which the last gives the value.
        Block(label: LabelId) = 0x02, "block";
        /// Operands: as for a block. A branch to the label carries no value.
        Loop(label: LabelId) = 0x03, "loop" may HANG;
        /// Operands: the condition and two blocks. It has no label of its own.
        If = 0x04, "if";
        /// Operands: the value, if the label takes one.
        Br(label: LabelId) = 0x0c, "br";
        /// Operands: the value, if the label takes one, and the condition.
        BrIf(label: LabelId) = 0x0d, "br_if";
        /// Operands: the value, if the labels take one, and the index. The last target is the default.
        BrTable(targets: TargetList) = 0x0e, "br_table";
        /// Operands: the value, if the function has a result.
        Return = 0x0f, "return" may RETURN;
        Call(func: FuncId) = 0x10, "call" reads ALL, writes ALL, may ANYTHING;
        CallIndirect(ty: TypeId, table: TableId) = 0x11, "call_indirect" reads ALL, writes ALL, may ANYTHING;
        /// The operand may be a tuple.
        Drop = 0x1a, "drop";
        Select = 0x1b, "select";
        LocalGet(local: LocalId) = 0x20, "local.get";
        LocalSet(local: LocalId) = 0x21, "local.set";
        LocalTee(local: LocalId) = 0x22, "local.tee";
        GlobalGet(global: GlobalId) = 0x23, "global.get" reads GLOBALS,;
        GlobalSet(global: GlobalId) = 0x24, "global.set" writes GLOBALS,;
        MemorySize(memory: MemoryId) = 0x3f, "memory.size" reads MEMORY_SIZE,;
        MemoryGrow(memory: MemoryId) = 0x40, "memory.grow" reads MEMORY_SIZE, writes MEMORY | MEMORY_SIZE,;
        I32Const(value: i32) = 0x41, "i32.const";
        I64Const(value: Int64) = 0x42, "i64.const";
        F32Const(value: Float32) = 0x43, "f32.const";
        F64Const(value: Float64) = 0x44, "f64.const";
        /// Only in the IR: the value that a binder of [`Op::Unpack`] or [`Op::Catch`] receives.
        Incoming = , "incoming" may BIND;
    }
    MULTI_VALUE {
        /// Only in the IR: its operands as one tuple.
        Tuple = , "tuple";
        /// Only in the IR. Operands: a tuple, then one binder per value, the last value first.
        Unpack = , "unpack";
    }
    TAIL_CALL {
        ReturnCall(func: FuncId) = 0x12, "return_call" reads ALL, writes ALL, may ANYTHING | RETURN;
        ReturnCallIndirect(ty: TypeId, table: TableId) = 0x13, "return_call_indirect" reads ALL, writes ALL, may ANYTHING | RETURN;
        ReturnCallRef(ty: TypeId) = 0x15, "return_call_ref" reads ALL, writes ALL, may ANYTHING | RETURN;
    }
    BULK_MEMORY_OPT {
        /// Immediates: the destination, then the source.
        MemoryCopy(to: MemoryId, from: MemoryId) = 0xfc_000a, "memory.copy" reads MEMORY, writes MEMORY, may FAULT | TRAP;
        MemoryFill(memory: MemoryId) = 0xfc_000b, "memory.fill" writes MEMORY, may FAULT | TRAP;
    }
    BULK_MEMORY {
        MemoryInit(data: DataId, memory: MemoryId) = 0xfc_0008, "memory.init" reads SEGMENTS, writes MEMORY, may FAULT | TRAP;
        DataDrop(data: DataId) = 0xfc_0009, "data.drop" writes SEGMENTS,;
        TableInit(elem: ElemId, table: TableId) = 0xfc_000c, "table.init" reads SEGMENTS, writes TABLES, may FAULT | TRAP;
        ElemDrop(elem: ElemId) = 0xfc_000d, "elem.drop" writes SEGMENTS,;
        /// Immediates: the destination, then the source.
        TableCopy(to: TableId, from: TableId) = 0xfc_000e, "table.copy" reads TABLES, writes TABLES, may FAULT | TRAP;
    }
    REFERENCE_TYPES {
        TableGet(table: TableId) = 0x25, "table.get" reads TABLES, may FAULT | TRAP;
        TableSet(table: TableId) = 0x26, "table.set" writes TABLES, may FAULT | TRAP;
        TableGrow(table: TableId) = 0xfc_000f, "table.grow" reads TABLES, writes TABLES,;
        TableSize(table: TableId) = 0xfc_0010, "table.size" reads TABLES,;
        TableFill(table: TableId) = 0xfc_0011, "table.fill" writes TABLES, may FAULT | TRAP;
        /// The immediate is the nullable bottom type of the hierarchy.
        RefNull(ty: Type) = 0xd0, "ref.null";
        RefIsNull = 0xd1, "ref.is_null";
        RefFunc(func: FuncId) = 0xd2, "ref.func";
    }
    FUNCTION_REFERENCES {
        CallRef(ty: TypeId) = 0x14, "call_ref" reads ALL, writes ALL, may ANYTHING;
        RefAsNonNull = 0xd4, "ref.as_non_null" may FAULT | TRAP;
        /// The only operand is the reference; the label takes no value.
        BrOnNull(label: LabelId) = 0xd5, "br_on_null";
        /// The only operand is the reference, which is all that the label takes.
        BrOnNonNull(label: LabelId) = 0xd6, "br_on_non_null";
    }
    SIMD {
        V128Const(value: Wide) = 0xfd_000c, "v128.const";
        Shuffle(lanes: Wide) = 0xfd_000d, "i8x16.shuffle";
    }
    THREADS {
        AtomicFence = 0xfe_0003, "atomic.fence" reads SHARED, writes SHARED,;
    }
    TAGS {
        Throw(tag: TagId) = 0x08, "throw" may THROW;
    }
    EXNREF {
        ThrowRef = 0x0a, "throw_ref" may THROW | FAULT | TRAP;
        /// The only operand is a block. The handlers branch to labels outside it.
        TryTable(handlers: HandlerList) = 0x1f, "try_table";
    }
    LEGACY_EXCEPTIONS {
        /// Operands: a block, then any [`Op::Catch`]es and at most one [`Op::CatchAll`]. Only
        /// [`Op::Rethrow`] names the label; nothing branches to it.
        Try(label: LabelId) = 0x06, "try";
        /// Operands: one binder per value of the payload, the last value first, then a block.
        Catch(tag: TagId) = 0x07, "catch";
        /// The only operand is a block.
        CatchAll = 0x19, "catch_all";
        /// The label is that of an [`Op::Try`], in one of whose handlers this stands.
        Rethrow(label: LabelId) = 0x09, "rethrow" may THROW;
        /// The only operand is a block. What it throws is thrown again as if from directly inside
        /// the enclosing [`Op::Block`] that has the label: the root, to delegate to the caller.
        TryDelegate(label: LabelId) = 0x18, "delegate";
    }
    GC {
        RefEq = 0xd3, "ref.eq";
        StructNew(ty: TypeId) = 0xfb_0000, "struct.new" may ALLOCATE;
        StructNewDefault(ty: TypeId) = 0xfb_0001, "struct.new_default" may ALLOCATE;
        StructGet(ty: TypeId, field: u32) = 0xfb_0002, "struct.get" reads STRUCTS, may FAULT | TRAP;
        StructGetS(ty: TypeId, field: u32) = 0xfb_0003, "struct.get_s" reads STRUCTS, may FAULT | TRAP;
        StructGetU(ty: TypeId, field: u32) = 0xfb_0004, "struct.get_u" reads STRUCTS, may FAULT | TRAP;
        StructSet(ty: TypeId, field: u32) = 0xfb_0005, "struct.set" writes STRUCTS, may FAULT | TRAP;
        ArrayNew(ty: TypeId) = 0xfb_0006, "array.new" may ALLOCATE;
        ArrayNewDefault(ty: TypeId) = 0xfb_0007, "array.new_default" may ALLOCATE;
        ArrayNewFixed(ty: TypeId, len: u32) = 0xfb_0008, "array.new_fixed" may ALLOCATE;
        ArrayNewData(ty: TypeId, data: DataId) = 0xfb_0009, "array.new_data" reads SEGMENTS, may ALLOCATE | FAULT | TRAP;
        ArrayNewElem(ty: TypeId, elem: ElemId) = 0xfb_000a, "array.new_elem" reads SEGMENTS, may ALLOCATE | FAULT | TRAP;
        ArrayGet(ty: TypeId) = 0xfb_000b, "array.get" reads ARRAYS, may FAULT | TRAP;
        ArrayGetS(ty: TypeId) = 0xfb_000c, "array.get_s" reads ARRAYS, may FAULT | TRAP;
        ArrayGetU(ty: TypeId) = 0xfb_000d, "array.get_u" reads ARRAYS, may FAULT | TRAP;
        ArraySet(ty: TypeId) = 0xfb_000e, "array.set" writes ARRAYS, may FAULT | TRAP;
        ArrayLen = 0xfb_000f, "array.len" may FAULT | TRAP;
        ArrayFill(ty: TypeId) = 0xfb_0010, "array.fill" writes ARRAYS, may FAULT | TRAP;
        /// Immediates: the destination's type, then the source's.
        ArrayCopy(to: TypeId, from: TypeId) = 0xfb_0011, "array.copy" reads ARRAYS, writes ARRAYS, may FAULT | TRAP;
        ArrayInitData(ty: TypeId, data: DataId) = 0xfb_0012, "array.init_data" reads SEGMENTS, writes ARRAYS, may FAULT | TRAP;
        ArrayInitElem(ty: TypeId, elem: ElemId) = 0xfb_0013, "array.init_elem" reads SEGMENTS, writes ARRAYS, may FAULT | TRAP;
        RefTest(ty: Type) = 0xfb_0014, "ref.test";
        RefCast(ty: Type) = 0xfb_0016, "ref.cast" may FAULT | TRAP;
        /// The only operand is the reference. The source type is the join of its type and the target.
        BrOnCast(label: LabelId, ty: Type) = 0xfb_0018, "br_on_cast";
        /// The operand and source type are as for [`Op::BrOnCast`].
        BrOnCastFail(label: LabelId, ty: Type) = 0xfb_0019, "br_on_cast_fail";
        AnyConvertExtern = 0xfb_001a, "any.convert_extern";
        ExternConvertAny = 0xfb_001b, "extern.convert_any";
        RefI31 = 0xfb_001c, "ref.i31";
        I31GetS = 0xfb_001d, "i31.get_s" may FAULT | TRAP;
        I31GetU = 0xfb_001e, "i31.get_u" may FAULT | TRAP;
    }
    STRINGS {
        StringConst(string: StringId) = 0xfb_0082, "string.const";
        StringMeasureUtf8 = 0xfb_0083, "string.measure_utf8" may FAULT | TRAP;
        StringMeasureWtf16 = 0xfb_0085, "string.measure_wtf16" may FAULT | TRAP;
        StringConcat = 0xfb_0088, "string.concat" may FAULT | TRAP;
        StringEq = 0xfb_0089, "string.eq";
        StringTest = 0xfb_008b, "string.test";
        StringGetCodeUnit = 0xfb_009a, "stringview_wtf16.get_codeunit" may FAULT | TRAP;
        StringSlice = 0xfb_009c, "stringview_wtf16.slice" may FAULT | TRAP;
        StringCompare = 0xfb_00a8, "string.compare" may FAULT | TRAP;
        StringFromCodePoint = 0xfb_00a9, "string.from_code_point" may FAULT | TRAP;
        StringNewWtf16Array = 0xfb_00b1, "string.new_wtf16_array" reads ARRAYS, may FAULT | TRAP;
        StringEncodeWtf16Array = 0xfb_00b3, "string.encode_wtf16_array" writes ARRAYS, may FAULT | TRAP;
        StringNewLossyUtf8Array = 0xfb_00b4, "string.new_lossy_utf8_array" reads ARRAYS, may FAULT | TRAP;
        StringEncodeLossyUtf8Array = 0xfb_00b6, "string.encode_lossy_utf8_array" writes ARRAYS, may FAULT | TRAP;
    }
    STACK_SWITCHING {
        ContNew(ty: TypeId) = 0xe0, "cont.new" may ALLOCATE | FAULT | TRAP;
        /// Immediates: the operand's type, then the result's. Binding uses the operand up.
        ContBind(from: TypeId, to: TypeId) = 0xe1, "cont.bind" reads HOST, writes HOST, may ALLOCATE | FAULT | TRAP;
        Suspend(tag: TagId) = 0xe2, "suspend" reads ALL, writes ALL, may ANYTHING;
        Resume(ty: TypeId, handlers: HandlerList) = 0xe3, "resume" reads ALL, writes ALL, may ANYTHING;
        ResumeThrow(ty: TypeId, tag: TagId, handlers: HandlerList) = 0xe4, "resume_throw" reads ALL, writes ALL, may ANYTHING;
        ResumeThrowRef(ty: TypeId, handlers: HandlerList) = 0xe5, "resume_throw_ref" reads ALL, writes ALL, may ANYTHING;
        Switch(ty: TypeId, tag: TagId) = 0xe6, "switch" reads ALL, writes ALL, may ANYTHING;
    }
}
