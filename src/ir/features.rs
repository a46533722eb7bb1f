//! The proposals that a module may use.

bitflags::bitflags! {
    /// A set of WebAssembly proposals.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u64 {
        /// Imported and exported mutable globals.
        const MUTABLE_GLOBALS = 1 << 0;
        /// `i32.extend8_s` and its like.
        const SIGN_EXT = 1 << 1;
        /// Float-to-integer conversions that do not trap.
        const SATURATING_TRUNC = 1 << 2;
        /// `memory.copy` and `memory.fill` alone.
        const BULK_MEMORY_OPT = 1 << 3;
        /// Passive segments and the other bulk operators.
        const BULK_MEMORY = 1 << 4;
        /// A padded table index in `call_indirect`.
        const CALL_INDIRECT_OVERLONG = 1 << 5;
        /// `funcref`, `externref` and several tables.
        const REFERENCE_TYPES = 1 << 6;
        /// Several results, and block parameters.
        const MULTI_VALUE = 1 << 7;
        /// 128-bit vectors.
        const SIMD = 1 << 8;
        /// Vector operators whose results depend on the machine.
        const RELAXED_SIMD = 1 << 9;
        /// Shared memory and atomics.
        const THREADS = 1 << 10;
        /// `return_call` and its like.
        const TAIL_CALL = 1 << 11;
        /// `try_table`, `throw_ref` and `exnref`.
        const EXNREF = 1 << 12;
        /// `try`, `catch`, `rethrow` and `delegate`.
        const LEGACY_EXCEPTIONS = 1 << 13;
        /// Tags and `throw`, which both kinds of exceptions use.
        const TAGS = 1 << 14;
        /// Typed and non-nullable references, and `call_ref`.
        const FUNCTION_REFERENCES = 1 << 15;
        /// Structs, arrays, casts and subtyping.
        const GC = 1 << 16;
        /// 64-bit memories and tables.
        const MEMORY64 = 1 << 17;
        /// Several memories.
        const MULTI_MEMORY = 1 << 18;
        /// Arithmetic in constant expressions.
        const EXTENDED_CONST = 1 << 19;
        /// 128-bit integer arithmetic.
        const WIDE_ARITHMETIC = 1 << 20;
        /// One-byte memory pages.
        const CUSTOM_PAGE_SIZES = 1 << 21;
        /// The `stringref` proposal.
        const STRINGS = 1 << 22;
        /// Continuations.
        const STACK_SWITCHING = 1 << 23;
        /// Parameters on blocks. They are part of multi-value, but many tools that accept that
        /// proposal cannot read them, so no flag or section names this: only input that has them.
        const BLOCK_PARAMETERS = 1 << 24;
    }
}

/// Names as `target_features` sections and `--enable-*` flags spell them.
const NAMES: &[(&str, Features)] = &[
    ("mutable-globals", Features::MUTABLE_GLOBALS),
    ("sign-ext", Features::SIGN_EXT),
    ("nontrapping-fptoint", Features::SATURATING_TRUNC),
    ("nontrapping-float-to-int", Features::SATURATING_TRUNC),
    ("bulk-memory-opt", Features::BULK_MEMORY_OPT),
    ("bulk-memory", Features::BULK_MEMORY),
    ("call-indirect-overlong", Features::CALL_INDIRECT_OVERLONG),
    ("reference-types", Features::REFERENCE_TYPES),
    ("multivalue", Features::MULTI_VALUE),
    ("simd128", Features::SIMD),
    ("simd", Features::SIMD),
    ("relaxed-simd", Features::RELAXED_SIMD),
    ("atomics", Features::THREADS),
    ("threads", Features::THREADS),
    ("tail-call", Features::TAIL_CALL),
    ("exception-handling", Features::EXNREF.union(Features::LEGACY_EXCEPTIONS).union(Features::TAGS)),
    ("gc", Features::GC.union(Features::FUNCTION_REFERENCES)),
    ("memory64", Features::MEMORY64),
    ("multimemory", Features::MULTI_MEMORY),
    ("extended-const", Features::EXTENDED_CONST),
    ("wide-arithmetic", Features::WIDE_ARITHMETIC),
    ("custom-page-sizes", Features::CUSTOM_PAGE_SIZES),
    ("strings", Features::STRINGS),
    ("stack-switching", Features::STACK_SWITCHING),
];

impl Features {
    /// WebAssembly 1.0.
    pub const MVP: Self = Self::empty();

    /// The feature that a `target_features` entry or an `--enable-*` flag names.
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, features)| features)
    }

    /// Every spelling that [`named`](Self::named) accepts. Where a feature has two, the first is
    /// that of `target_features` and the second that of the command line.
    #[doc(hidden)]
    pub fn spellings() -> impl Iterator<Item = (&'static str, Self)> {
        NAMES.iter().copied()
    }

    /// These features and the ones that they build on.
    pub fn with_implied(mut self) -> Self {
        for (feature, implied) in [
            // Typed references and GC shipped together, and toolchains have one flag for both.
            (Self::STRINGS.union(Self::STACK_SWITCHING).union(Self::FUNCTION_REFERENCES), Self::GC),
            (Self::GC, Self::FUNCTION_REFERENCES),
            (Self::FUNCTION_REFERENCES.union(Self::EXNREF), Self::REFERENCE_TYPES),
            (Self::EXNREF.union(Self::LEGACY_EXCEPTIONS).union(Self::STACK_SWITCHING), Self::TAGS),
            (Self::REFERENCE_TYPES, Self::CALL_INDIRECT_OVERLONG),
            (Self::BULK_MEMORY, Self::BULK_MEMORY_OPT),
            (Self::RELAXED_SIMD, Self::SIMD),
        ] {
            if self.intersects(feature) {
                self |= implied;
            }
        }
        self
    }
}
