//! The operator table, part three: operators that take an address and a static offset.
//!
//! A row is `Variant = opcode "name" [operands after the address] -> result, Kind(bytes);`.

use super::rows::access_table;

access_table! {
    /// A load, store or atomic operation on linear memory.
    Access:
    MVP {
        I32Load = 0x28 "i32.load" [] -> I32, Load(4);
        I64Load = 0x29 "i64.load" [] -> I64, Load(8);
        F32Load = 0x2a "f32.load" [] -> F32, Load(4);
        F64Load = 0x2b "f64.load" [] -> F64, Load(8);
        I32Load8S = 0x2c "i32.load8_s" [] -> I32, Load(1);
        I32Load8U = 0x2d "i32.load8_u" [] -> I32, Load(1);
        I32Load16S = 0x2e "i32.load16_s" [] -> I32, Load(2);
        I32Load16U = 0x2f "i32.load16_u" [] -> I32, Load(2);
        I64Load8S = 0x30 "i64.load8_s" [] -> I64, Load(1);
        I64Load8U = 0x31 "i64.load8_u" [] -> I64, Load(1);
        I64Load16S = 0x32 "i64.load16_s" [] -> I64, Load(2);
        I64Load16U = 0x33 "i64.load16_u" [] -> I64, Load(2);
        I64Load32S = 0x34 "i64.load32_s" [] -> I64, Load(4);
        I64Load32U = 0x35 "i64.load32_u" [] -> I64, Load(4);
        I32Store = 0x36 "i32.store" [I32] -> VOID, Store(4);
        I64Store = 0x37 "i64.store" [I64] -> VOID, Store(8);
        F32Store = 0x38 "f32.store" [F32] -> VOID, Store(4);
        F64Store = 0x39 "f64.store" [F64] -> VOID, Store(8);
        I32Store8 = 0x3a "i32.store8" [I32] -> VOID, Store(1);
        I32Store16 = 0x3b "i32.store16" [I32] -> VOID, Store(2);
        I64Store8 = 0x3c "i64.store8" [I64] -> VOID, Store(1);
        I64Store16 = 0x3d "i64.store16" [I64] -> VOID, Store(2);
        I64Store32 = 0x3e "i64.store32" [I64] -> VOID, Store(4);
    }
    THREADS {
        MemoryAtomicNotify = 0xfe_0000 "memory.atomic.notify" [I32] -> I32, Sync(4);
        MemoryAtomicWait32 = 0xfe_0001 "memory.atomic.wait32" [I32 I64] -> I32, Sync(4);
        MemoryAtomicWait64 = 0xfe_0002 "memory.atomic.wait64" [I64 I64] -> I32, Sync(8);
        I32AtomicLoad = 0xfe_0010 "i32.atomic.load" [] -> I32, AtomicLoad(4);
        I64AtomicLoad = 0xfe_0011 "i64.atomic.load" [] -> I64, AtomicLoad(8);
        I32AtomicLoad8U = 0xfe_0012 "i32.atomic.load8_u" [] -> I32, AtomicLoad(1);
        I32AtomicLoad16U = 0xfe_0013 "i32.atomic.load16_u" [] -> I32, AtomicLoad(2);
        I64AtomicLoad8U = 0xfe_0014 "i64.atomic.load8_u" [] -> I64, AtomicLoad(1);
        I64AtomicLoad16U = 0xfe_0015 "i64.atomic.load16_u" [] -> I64, AtomicLoad(2);
        I64AtomicLoad32U = 0xfe_0016 "i64.atomic.load32_u" [] -> I64, AtomicLoad(4);
        I32AtomicStore = 0xfe_0017 "i32.atomic.store" [I32] -> VOID, AtomicStore(4);
        I64AtomicStore = 0xfe_0018 "i64.atomic.store" [I64] -> VOID, AtomicStore(8);
        I32AtomicStore8 = 0xfe_0019 "i32.atomic.store8" [I32] -> VOID, AtomicStore(1);
        I32AtomicStore16 = 0xfe_001a "i32.atomic.store16" [I32] -> VOID, AtomicStore(2);
        I64AtomicStore8 = 0xfe_001b "i64.atomic.store8" [I64] -> VOID, AtomicStore(1);
        I64AtomicStore16 = 0xfe_001c "i64.atomic.store16" [I64] -> VOID, AtomicStore(2);
        I64AtomicStore32 = 0xfe_001d "i64.atomic.store32" [I64] -> VOID, AtomicStore(4);
        I32AtomicRmwAdd = 0xfe_001e "i32.atomic.rmw.add" [I32] -> I32, AtomicRmw(4);
        I64AtomicRmwAdd = 0xfe_001f "i64.atomic.rmw.add" [I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8AddU = 0xfe_0020 "i32.atomic.rmw8.add_u" [I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16AddU = 0xfe_0021 "i32.atomic.rmw16.add_u" [I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8AddU = 0xfe_0022 "i64.atomic.rmw8.add_u" [I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16AddU = 0xfe_0023 "i64.atomic.rmw16.add_u" [I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32AddU = 0xfe_0024 "i64.atomic.rmw32.add_u" [I64] -> I64, AtomicRmw(4);
        I32AtomicRmwSub = 0xfe_0025 "i32.atomic.rmw.sub" [I32] -> I32, AtomicRmw(4);
        I64AtomicRmwSub = 0xfe_0026 "i64.atomic.rmw.sub" [I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8SubU = 0xfe_0027 "i32.atomic.rmw8.sub_u" [I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16SubU = 0xfe_0028 "i32.atomic.rmw16.sub_u" [I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8SubU = 0xfe_0029 "i64.atomic.rmw8.sub_u" [I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16SubU = 0xfe_002a "i64.atomic.rmw16.sub_u" [I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32SubU = 0xfe_002b "i64.atomic.rmw32.sub_u" [I64] -> I64, AtomicRmw(4);
        I32AtomicRmwAnd = 0xfe_002c "i32.atomic.rmw.and" [I32] -> I32, AtomicRmw(4);
        I64AtomicRmwAnd = 0xfe_002d "i64.atomic.rmw.and" [I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8AndU = 0xfe_002e "i32.atomic.rmw8.and_u" [I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16AndU = 0xfe_002f "i32.atomic.rmw16.and_u" [I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8AndU = 0xfe_0030 "i64.atomic.rmw8.and_u" [I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16AndU = 0xfe_0031 "i64.atomic.rmw16.and_u" [I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32AndU = 0xfe_0032 "i64.atomic.rmw32.and_u" [I64] -> I64, AtomicRmw(4);
        I32AtomicRmwOr = 0xfe_0033 "i32.atomic.rmw.or" [I32] -> I32, AtomicRmw(4);
        I64AtomicRmwOr = 0xfe_0034 "i64.atomic.rmw.or" [I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8OrU = 0xfe_0035 "i32.atomic.rmw8.or_u" [I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16OrU = 0xfe_0036 "i32.atomic.rmw16.or_u" [I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8OrU = 0xfe_0037 "i64.atomic.rmw8.or_u" [I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16OrU = 0xfe_0038 "i64.atomic.rmw16.or_u" [I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32OrU = 0xfe_0039 "i64.atomic.rmw32.or_u" [I64] -> I64, AtomicRmw(4);
        I32AtomicRmwXor = 0xfe_003a "i32.atomic.rmw.xor" [I32] -> I32, AtomicRmw(4);
        I64AtomicRmwXor = 0xfe_003b "i64.atomic.rmw.xor" [I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8XorU = 0xfe_003c "i32.atomic.rmw8.xor_u" [I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16XorU = 0xfe_003d "i32.atomic.rmw16.xor_u" [I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8XorU = 0xfe_003e "i64.atomic.rmw8.xor_u" [I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16XorU = 0xfe_003f "i64.atomic.rmw16.xor_u" [I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32XorU = 0xfe_0040 "i64.atomic.rmw32.xor_u" [I64] -> I64, AtomicRmw(4);
        I32AtomicRmwXchg = 0xfe_0041 "i32.atomic.rmw.xchg" [I32] -> I32, AtomicRmw(4);
        I64AtomicRmwXchg = 0xfe_0042 "i64.atomic.rmw.xchg" [I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8XchgU = 0xfe_0043 "i32.atomic.rmw8.xchg_u" [I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16XchgU = 0xfe_0044 "i32.atomic.rmw16.xchg_u" [I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8XchgU = 0xfe_0045 "i64.atomic.rmw8.xchg_u" [I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16XchgU = 0xfe_0046 "i64.atomic.rmw16.xchg_u" [I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32XchgU = 0xfe_0047 "i64.atomic.rmw32.xchg_u" [I64] -> I64, AtomicRmw(4);
        I32AtomicRmwCmpxchg = 0xfe_0048 "i32.atomic.rmw.cmpxchg" [I32 I32] -> I32, AtomicRmw(4);
        I64AtomicRmwCmpxchg = 0xfe_0049 "i64.atomic.rmw.cmpxchg" [I64 I64] -> I64, AtomicRmw(8);
        I32AtomicRmw8CmpxchgU = 0xfe_004a "i32.atomic.rmw8.cmpxchg_u" [I32 I32] -> I32, AtomicRmw(1);
        I32AtomicRmw16CmpxchgU = 0xfe_004b "i32.atomic.rmw16.cmpxchg_u" [I32 I32] -> I32, AtomicRmw(2);
        I64AtomicRmw8CmpxchgU = 0xfe_004c "i64.atomic.rmw8.cmpxchg_u" [I64 I64] -> I64, AtomicRmw(1);
        I64AtomicRmw16CmpxchgU = 0xfe_004d "i64.atomic.rmw16.cmpxchg_u" [I64 I64] -> I64, AtomicRmw(2);
        I64AtomicRmw32CmpxchgU = 0xfe_004e "i64.atomic.rmw32.cmpxchg_u" [I64 I64] -> I64, AtomicRmw(4);
    }
    SIMD {
        V128Load = 0xfd_0000 "v128.load" [] -> V128, Load(16);
        V128Load8x8S = 0xfd_0001 "v128.load8x8_s" [] -> V128, Load(8);
        V128Load8x8U = 0xfd_0002 "v128.load8x8_u" [] -> V128, Load(8);
        V128Load16x4S = 0xfd_0003 "v128.load16x4_s" [] -> V128, Load(8);
        V128Load16x4U = 0xfd_0004 "v128.load16x4_u" [] -> V128, Load(8);
        V128Load32x2S = 0xfd_0005 "v128.load32x2_s" [] -> V128, Load(8);
        V128Load32x2U = 0xfd_0006 "v128.load32x2_u" [] -> V128, Load(8);
        V128Load8Splat = 0xfd_0007 "v128.load8_splat" [] -> V128, Load(1);
        V128Load16Splat = 0xfd_0008 "v128.load16_splat" [] -> V128, Load(2);
        V128Load32Splat = 0xfd_0009 "v128.load32_splat" [] -> V128, Load(4);
        V128Load64Splat = 0xfd_000a "v128.load64_splat" [] -> V128, Load(8);
        V128Load32Zero = 0xfd_005c "v128.load32_zero" [] -> V128, Load(4);
        V128Load64Zero = 0xfd_005d "v128.load64_zero" [] -> V128, Load(8);
        V128Store = 0xfd_000b "v128.store" [V128] -> VOID, Store(16);
        V128Load8Lane = 0xfd_0054 "v128.load8_lane" [V128] -> V128, LoadLane(1);
        V128Load16Lane = 0xfd_0055 "v128.load16_lane" [V128] -> V128, LoadLane(2);
        V128Load32Lane = 0xfd_0056 "v128.load32_lane" [V128] -> V128, LoadLane(4);
        V128Load64Lane = 0xfd_0057 "v128.load64_lane" [V128] -> V128, LoadLane(8);
        V128Store8Lane = 0xfd_0058 "v128.store8_lane" [V128] -> VOID, StoreLane(1);
        V128Store16Lane = 0xfd_0059 "v128.store16_lane" [V128] -> VOID, StoreLane(2);
        V128Store32Lane = 0xfd_005a "v128.store32_lane" [V128] -> VOID, StoreLane(4);
        V128Store64Lane = 0xfd_005b "v128.store64_lane" [V128] -> VOID, StoreLane(8);
    }
}
