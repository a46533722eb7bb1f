//! The operand and result types of each operator.

use smallvec::SmallVec;

use crate::{Body, ExprId, HeapType, MemoryId, Module, Op, TableId, Type, TypeId, TypeKind};

/// The operands that an operator takes, and its result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// What each operand must be a subtype of.
    pub params: SmallVec<[Type; 4]>,
    /// The result.
    pub result: Type,
}

fn sig(params: &[Type], result: Type) -> Signature {
    Signature { params: params.into(), result }
}

fn join(first: &[Type], then: &[Type], result: Type) -> Signature {
    Signature { params: first.iter().chain(then).copied().collect(), result }
}

fn nullable(ty: TypeId) -> Type {
    Type::nullable(HeapType::Defined(ty))
}

fn non_null(ty: TypeId) -> Type {
    Type::non_null(HeapType::Defined(ty))
}

impl Module {
    /// The signature of `op` in `body`. `last` is the type of its last operand, which decides the
    /// signature of operators that take any reference.
    ///
    /// There is none for structured operators, branches that carry a label's value, `return`,
    /// `drop`, `select` and the operators on tuples: their types come from their context.
    #[doc(hidden)]
    pub fn op_signature(&self, body: &Body, op: Op, last: Type) -> Option<Signature> {
        const I32: Type = Type::I32;
        const VOID: Type = Type::VOID;
        const NEVER: Type = Type::NEVER;
        let types = &self.types;
        let address = |memory: MemoryId| self.memories[memory].limits.index_type();
        let index = |table: TableId| self.tables[table].limits.index_type();
        let narrower = |a: Type, b: Type| if a == b { a } else { I32 };
        let call = |ty: TypeId, target: &[Type]| {
            join(&types.func(ty).params, target, if op.is_tail_call() { NEVER } else { types.result(ty) })
        };
        Some(match op {
            Op::Num(op) => sig(op.params(), op.result()),
            Op::Lane(op, _) => sig(op.params(), op.result()),
            Op::Access(op, arg) => join(&[address(arg.memory())], op.params(), op.result()),
            Op::Unreachable | Op::Rethrow(_) => sig(&[], NEVER),
            Op::Nop | Op::AtomicFence | Op::DataDrop(_) | Op::ElemDrop(_) => sig(&[], VOID),
            Op::Call(func) | Op::ReturnCall(func) => call(self.funcs[func].ty, &[]),
            Op::CallIndirect(ty, table) | Op::ReturnCallIndirect(ty, table) => call(ty, &[index(table)]),
            Op::CallRef(ty) | Op::ReturnCallRef(ty) => call(ty, &[nullable(ty)]),
            Op::LocalGet(local) => sig(&[], body.local_type(local)),
            Op::LocalSet(local) => sig(&[body.local_type(local)], VOID),
            Op::LocalTee(local) => sig(&[body.local_type(local)], body.local_type(local)),
            Op::GlobalGet(global) => sig(&[], self.globals[global].ty),
            Op::GlobalSet(global) => sig(&[self.globals[global].ty], VOID),
            Op::I32Const(_) => sig(&[], I32),
            Op::I64Const(_) => sig(&[], Type::I64),
            Op::F32Const(_) => sig(&[], Type::F32),
            Op::F64Const(_) => sig(&[], Type::F64),
            Op::V128Const(_) => sig(&[], Type::V128),
            Op::Shuffle(_) => sig(&[Type::V128; 2], Type::V128),
            Op::MemorySize(memory) => sig(&[], address(memory)),
            Op::MemoryGrow(memory) => sig(&[address(memory)], address(memory)),
            Op::MemoryCopy(to, from) => {
                sig(&[address(to), address(from), narrower(address(to), address(from))], VOID)
            }
            Op::MemoryFill(memory) => sig(&[address(memory), I32, address(memory)], VOID),
            Op::MemoryInit(_, memory) => sig(&[address(memory), I32, I32], VOID),
            Op::TableInit(_, table) => sig(&[index(table), I32, I32], VOID),
            Op::TableCopy(to, from) => sig(&[index(to), index(from), narrower(index(to), index(from))], VOID),
            Op::TableGet(table) => sig(&[index(table)], self.tables[table].element),
            Op::TableSet(table) => sig(&[index(table), self.tables[table].element], VOID),
            Op::TableGrow(table) => sig(&[self.tables[table].element, index(table)], index(table)),
            Op::TableSize(table) => sig(&[], index(table)),
            Op::TableFill(table) => sig(&[index(table), self.tables[table].element, index(table)], VOID),
            Op::Throw(tag) => sig(&types.func(self.tags[tag].ty).params, NEVER),
            Op::ThrowRef => sig(&[Type::EXNREF], NEVER),
            _ => {
                return self
                    .reference_signature(op, last)
                    .or_else(|| self.aggregate_signature(op))
                    .or_else(|| string_signature(op))
                    .or_else(|| self.continuation_signature(op));
            }
        })
    }

    fn reference_signature(&self, op: Op, last: Type) -> Option<Signature> {
        let types = &self.types;
        let top = |ty: Type| Type::nullable(ty.heap().map_or(HeapType::Any, |heap| types.top(heap)));
        let converted = |heap: HeapType| Type::reference(heap, last.is_nullable());
        Some(match op {
            Op::RefNull(ty) => sig(&[], ty),
            Op::RefFunc(func) => sig(&[], non_null(self.funcs[func].ty)),
            Op::RefIsNull => sig(&[top(last)], Type::I32),
            Op::RefAsNonNull | Op::BrOnNull(_) => sig(&[top(last)], last.with_nullable(false)),
            Op::BrOnNonNull(_) => sig(&[top(last)], Type::VOID),
            Op::RefEq => sig(&[Type::nullable(HeapType::Eq); 2], Type::I32),
            Op::RefTest(ty) => sig(&[top(ty)], Type::I32),
            Op::RefCast(ty) | Op::BrOnCastFail(_, ty) => sig(&[top(ty)], ty),
            Op::BrOnCast(_, ty) => sig(&[top(ty)], self.cast_failure_type(last, ty)),
            Op::AnyConvertExtern => sig(&[Type::EXTERNREF], converted(HeapType::Any)),
            Op::ExternConvertAny => sig(&[Type::ANYREF], converted(HeapType::Extern)),
            Op::RefI31 => sig(&[Type::I32], Type::non_null(HeapType::I31)),
            Op::I31GetS | Op::I31GetU => sig(&[Type::nullable(HeapType::I31)], Type::I32),
            _ => return None,
        })
    }

    fn aggregate_signature(&self, op: Op) -> Option<Signature> {
        const I32: Type = Type::I32;
        const VOID: Type = Type::VOID;
        let types = &self.types;
        let field = |ty: TypeId, position: u32| types.fields(ty)[position as usize].ty();
        Some(match op {
            Op::StructNew(ty) => Signature {
                params: types.fields(ty).iter().map(|field| field.ty()).collect(),
                result: non_null(ty),
            },
            Op::StructNewDefault(ty) => sig(&[], non_null(ty)),
            Op::StructGet(ty, at) | Op::StructGetS(ty, at) | Op::StructGetU(ty, at) => {
                sig(&[nullable(ty)], field(ty, at))
            }
            Op::StructSet(ty, at) => sig(&[nullable(ty), field(ty, at)], VOID),
            Op::ArrayNew(ty) => sig(&[field(ty, 0), I32], non_null(ty)),
            Op::ArrayNewDefault(ty) => sig(&[I32], non_null(ty)),
            Op::ArrayNewFixed(ty, len) => {
                Signature { params: smallvec::smallvec![field(ty, 0); len as usize], result: non_null(ty) }
            }
            Op::ArrayNewData(ty, _) | Op::ArrayNewElem(ty, _) => sig(&[I32, I32], non_null(ty)),
            Op::ArrayGet(ty) | Op::ArrayGetS(ty) | Op::ArrayGetU(ty) => {
                sig(&[nullable(ty), I32], field(ty, 0))
            }
            Op::ArraySet(ty) => sig(&[nullable(ty), I32, field(ty, 0)], VOID),
            Op::ArrayLen => sig(&[Type::nullable(HeapType::Array)], I32),
            Op::ArrayFill(ty) => sig(&[nullable(ty), I32, field(ty, 0), I32], VOID),
            Op::ArrayCopy(to, from) => sig(&[nullable(to), I32, nullable(from), I32, I32], VOID),
            Op::ArrayInitData(ty, _) | Op::ArrayInitElem(ty, _) => sig(&[nullable(ty), I32, I32, I32], VOID),
            _ => return None,
        })
    }

    fn continuation_signature(&self, op: Op) -> Option<Signature> {
        let types = &self.types;
        Some(match op {
            Op::ContNew(ty) => {
                let TypeKind::Cont(func) = types[ty].kind else { return None };
                sig(&[nullable(func)], non_null(ty))
            }
            Op::ContBind(from, to) => {
                let params = &types.func(from).params;
                let bound = params.len().checked_sub(types.func(to).params.len())?;
                join(&params[..bound], &[nullable(from)], non_null(to))
            }
            Op::Suspend(tag) => sig(&types.func(self.tags[tag].ty).params, types.result(self.tags[tag].ty)),
            Op::Resume(ty, _) => join(&types.func(ty).params, &[nullable(ty)], types.result(ty)),
            Op::ResumeThrow(ty, tag, _) => {
                join(&types.func(self.tags[tag].ty).params, &[nullable(ty)], types.result(ty))
            }
            Op::ResumeThrowRef(ty, _) => sig(&[Type::EXNREF, nullable(ty)], types.result(ty)),
            Op::Switch(ty, _) => {
                let (back, passed) = types.func(ty).params.split_last()?;
                join(passed, &[nullable(ty)], types.params(back.defined()?))
            }
            _ => return None,
        })
    }

    /// The source type that `br_on_cast` and `br_on_cast_fail` are written with.
    #[doc(hidden)]
    pub fn cast_source_type(&self, operand: Type, target: Type) -> Type {
        self.types.join(operand, target).unwrap_or(operand)
    }

    /// The type that `br_on_cast` leaves, and `br_on_cast_fail` sends, when the cast fails.
    #[doc(hidden)]
    pub fn cast_failure_type(&self, operand: Type, target: Type) -> Type {
        let source = self.cast_source_type(operand, target);
        source.with_nullable(source.is_nullable() && !target.is_nullable())
    }

    /// The type of the node `id`, as its operator and its last operand give it.
    #[doc(hidden)]
    pub fn inferred_type(&self, body: &Body, id: ExprId) -> Option<Type> {
        let last = body.operands(id).last().map_or(Type::VOID, |&last| body[last].ty);
        self.op_signature(body, body[id].op, last).map(|signature| signature.result)
    }
}

/// The array operands are given as any array; the validator checks their element type.
fn string_signature(op: Op) -> Option<Signature> {
    const I32: Type = Type::I32;
    // As in wasm-opt, whose lifted code relies on it, any `externref` will do; only strings do not trap.
    const STRING: Type = Type::EXTERNREF;
    const NEW: Type = Type::non_null(HeapType::String);
    const ARRAY: Type = Type::nullable(HeapType::Array);
    Some(match op {
        Op::StringConst(_) => sig(&[], NEW),
        Op::StringMeasureUtf8 | Op::StringMeasureWtf16 => sig(&[STRING], I32),
        Op::StringConcat => sig(&[STRING, STRING], NEW),
        Op::StringEq | Op::StringCompare => sig(&[STRING, STRING], I32),
        Op::StringTest => sig(&[Type::EXTERNREF], I32),
        Op::StringGetCodeUnit => sig(&[STRING, I32], I32),
        Op::StringSlice => sig(&[STRING, I32, I32], NEW),
        Op::StringFromCodePoint => sig(&[I32], NEW),
        Op::StringNewWtf16Array | Op::StringNewLossyUtf8Array => sig(&[ARRAY, I32, I32], NEW),
        Op::StringEncodeWtf16Array | Op::StringEncodeLossyUtf8Array => sig(&[STRING, ARRAY, I32], I32),
        _ => return None,
    })
}

impl Body {
    /// Adds a node with the type that [`Module::op_signature`] gives it.
    ///
    /// # Panics
    /// If `op` has no signature.
    pub fn typed(&mut self, module: &Module, op: Op, operands: &[ExprId]) -> ExprId {
        let id = self.add(op, Type::VOID, operands);
        self[id].ty =
            module.inferred_type(self, id).expect("the operator's type does not come from its context");
        id
    }
}
