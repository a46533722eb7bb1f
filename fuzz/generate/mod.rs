//! Makes programs that run long without trapping, in the shapes that passes look for.
//!
//! A module's types and items are declared first. Bodies then grow from the [`rules`], each of
//! which emits one construct of a wanted type. Every module weighs the rules differently, so that
//! rare pairs of constructs are common in some. The binary is written here and not by the writer
//! under test.
//!
//! Programs end: loops count, direct calls go to earlier functions, and every other call spends
//! from a global. No NaN that arithmetic made ever shows its bits.

mod classes;
mod constants;
mod emit;
mod functions;
mod items;
mod rules;
mod scope;
mod sections;
mod shelves;

use wasm_hone_ir::{Access, ElemId, Features, GlobalId, Id, Num, Type, TypeId, Types};

use crate::dice::Dice;
use classes::Class;
use items::{Data, Elem, Func, Global, Memory, Signature, Table, Tag};
pub(crate) use rules::Topic;
use scope::Frame;
use shelves::Shelf;

/// What kind of program to make.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// The features that it uses.
    pub(crate) features: Features,
    /// The subjects that it has more of.
    pub(crate) focus: &'static [Topic],
    /// The chance in percent that an operation which can trap goes unguarded. At zero, the low
    /// kilobyte of memory is also left alone.
    pub(crate) risk: u32,
    /// Whether it is fit for Asyncify: memory 0 is exported, no import calls back, and no table changes.
    pub(crate) pausable: bool,
    /// Whether it can be lowered: no string is in UTF-8, and several memories are all private.
    pub(crate) lowerable: bool,
}

/// A place for values: a local, parameter, result, field or global.
#[derive(Clone, Copy)]
struct Slot {
    declared: Type,
    /// What is in fact put there. Readers cast down to it, as compilers' output does.
    holds: Type,
    /// The seed of a constant that is nearly always what is put there.
    usual: Option<u64>,
}

impl Slot {
    fn plain(ty: Type) -> Self {
        Self { declared: ty, holds: ty, usual: None }
    }
}

struct Generator {
    dice: Dice,
    style: Style,
    /// The types that values are drawn from, the commoner ones repeated.
    palette: Vec<Type>,
    /// Integers that recur, so that comparisons meet their boundaries.
    favourites: [i64; 4],
    operators: Vec<Num>,
    accesses: Vec<Access>,
    bags: rules::Bags,
    types: Types,
    classes: Vec<Class>,
    arrays: Vec<(TypeId, Slot)>,
    signatures: Vec<Signature>,
    funcs: Vec<Func>,
    globals: Vec<Global>,
    memories: Vec<Memory>,
    tables: Vec<Table>,
    /// They follow `tables` in the module.
    shelves: Vec<Shelf>,
    array_supplies: Vec<(TypeId, ElemId)>,
    tags: Vec<Tag>,
    data: Vec<Data>,
    elems: Vec<Elem>,
    /// The global that pays for calls which may recurse.
    fuel: GlobalId,
    stack_pointer: GlobalId,
    /// The global that is set once a function which runs only once has begun.
    has_run: GlobalId,
    start: Option<usize>,
    frame: Frame,
}

/// The binary module that `seed` stands for.
pub(crate) fn generate(seed: u64, style: Style) -> Vec<u8> {
    let mut generator = Generator::new(seed, style);
    generator.declare_classes();
    generator.declare_items();
    generator.define_functions();
    generator.encode()
}

impl Generator {
    fn new(seed: u64, style: Style) -> Self {
        let dice = Dice::new(seed);
        let mut palette = vec![Type::I32; 6];
        for (ty, chance, most) in
            [(Type::I64, 70, 5), (Type::F32, 25, 2), (Type::F64, 30, 2), (Type::V128, 90, 2)]
        {
            if dice.percent(chance) && style.features.contains(ty.features()) {
                palette.extend((0..dice.between(1, most)).map(|_| ty));
            }
        }
        let fits = |feature: Features, params: &[Type], result: Type| {
            let is_known = |ty: &Type| !ty.is_single() || palette.contains(ty);
            style.features.contains(feature) && params.iter().all(is_known) && is_known(&result)
        };
        let operators = Num::ALL.iter().filter(|op| fits(op.feature(), op.params(), op.result()));
        let accesses = Access::ALL.iter().filter(|op| fits(op.feature(), op.params(), op.result()));
        Self {
            operators: operators.copied().collect(),
            accesses: accesses.copied().collect(),
            favourites: [32, 32, 32, 64].map(|width| dice.integer(width)),
            bags: rules::Bags::new(&dice, style),
            dice,
            style,
            palette,
            types: Types::default(),
            classes: Vec::new(),
            arrays: Vec::new(),
            signatures: Vec::new(),
            funcs: Vec::new(),
            globals: Vec::new(),
            memories: Vec::new(),
            tables: Vec::new(),
            shelves: Vec::new(),
            array_supplies: Vec::new(),
            tags: Vec::new(),
            data: Vec::new(),
            elems: Vec::new(),
            fuel: GlobalId::new(0),
            stack_pointer: GlobalId::new(0),
            has_run: GlobalId::new(0),
            start: None,
            frame: Frame::default(),
        }
    }

    fn has(&self, features: Features) -> bool {
        self.style.features.contains(features)
    }

    /// Whether to leave out the guard against a trap, this once.
    fn takes_risk(&self) -> bool {
        self.dice.percent(self.style.risk)
    }

    fn any_type(&self) -> Type {
        self.dice.pick(&self.palette)
    }

    fn integer_type(&self) -> Type {
        Some(self.any_type()).filter(|ty| ty.is_integer()).unwrap_or(Type::I32)
    }

    /// No value, one, or at times several.
    fn any_types(&mut self) -> Type {
        let count = self.dice.pick(&[0, 0, 1, 1, 1, 2, 3]);
        let count = if self.has(Features::MULTI_VALUE) { count } else { count.min(1) };
        let values: Vec<Type> = (0..count).map(|_| self.any_type()).collect();
        self.types.tuple(&values)
    }

    fn members(&self, ty: Type) -> Vec<Type> {
        self.types.values(&ty).to_vec()
    }

    /// A slot for values of type `holds`, perhaps declared wider or nearly constant.
    fn slot_for(&self, holds: Type) -> Slot {
        let declared = if self.dice.percent(50) { self.widen(holds) } else { holds };
        Slot { declared, holds, usual: self.dice.percent(20).then(|| self.dice.bits()) }
    }

    /// Whether what is in `from` may be put in `to` as it is.
    fn fits_in(&self, from: Slot, to: Slot) -> bool {
        self.types.is_subtype(from.declared, to.declared) && self.types.is_subtype(from.holds, to.holds)
    }

    /// Runs `make` with dice that start from `seed`, so that it can be made again.
    fn with_seed<T>(&mut self, seed: u64, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.dice, Dice::new(seed));
        let made = make(self);
        self.dice = outer;
        made
    }
}

/// `Some` if `holds`, for a rule to give up with `?`.
fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
