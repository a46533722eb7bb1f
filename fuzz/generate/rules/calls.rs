//! Calls of every kind, and tables.

use wasm_hone_ir::{ElemId, Features, FuncId, Id, Num, Op, TableId, Type};

use super::{ANY, I32, INTEGER, Rule, STATEMENT};
use crate::generate::classes::reference_to;
use crate::generate::emit::{int, sized};
use crate::generate::items::{Purpose, Signature};
use crate::generate::{Generator, Slot, require};
use crate::observe::protocol;

pub(super) const RULES: &[Rule] = &[
    (ANY, 10, 2, Generator::call_earlier),
    (ANY, 4, 3, Generator::call_anything),
    (STATEMENT, 2, 3, Generator::leave_by_call),
    (STATEMENT, 3, 2, Generator::call_host),
    (I32, 3, 2, Generator::ask_host),
    (STATEMENT, 4, 2, Generator::lend_to_host),
    (STATEMENT, 6, 2, Generator::write_table),
    (INTEGER, 1, 2, Generator::read_table),
];

/// A call is left out if it is expected to run more instructions than this.
const MOST_COST: u32 = 700;

/// What a call goes to.
#[derive(Clone, Copy)]
enum Callee {
    Direct(FuncId),
    /// One of a pair of entries of a table.
    Table(TableId, usize),
    Reference,
    /// A class, by position, and a position in its vtable.
    Method(usize, usize),
}

impl Generator {
    fn signature_of(&self, func: FuncId) -> &Signature {
        &self.signatures[self.funcs[func.index()].signature]
    }

    /// Whether a call with `results` can be made to give `ty`.
    fn can_give(&self, results: &[Slot], ty: Type) -> bool {
        match results {
            _ if !ty.has_value() => true,
            [only] => self.types.is_subtype(only.holds, ty),
            _ => self.types.are_subtypes(&declared(results), self.types.values(&ty)),
        }
    }

    fn can_return(&self, results: &[Slot]) -> bool {
        let own = &self.frame.results;
        let fits = |(&given, &own): (&Slot, &Slot)| self.fits_in(given, own);
        results.len() == own.len() && results.iter().zip(own).all(fits)
    }

    /// Turns the `results` on the stack into a `ty`.
    fn give(&mut self, results: &[Slot], ty: Type) {
        match results {
            _ if !ty.has_value() => results.iter().rev().for_each(|&slot| {
                self.narrow(slot, slot.holds);
                self.consume(slot.holds);
            }),
            [only] => self.narrow(*only, ty),
            _ => {}
        }
    }

    /// A function that can be called without spending fuel, and whose results pass `test`.
    fn earlier_func(&self, test: impl Fn(&[Slot]) -> bool) -> Option<FuncId> {
        let fitting = (0..self.frame.callable).filter(|&index| {
            let func = &self.funcs[index];
            func.purpose == Purpose::Ordinary
                && (func.is_pure || !self.frame.is_pure)
                && func.cost * self.frame.trips <= MOST_COST
                && test(&self.signatures[func.signature].results)
        });
        let fitting: Vec<usize> = fitting.collect();
        let throwing =
            fitting.iter().filter(|&&index| self.frame.try_depth > 0 && self.funcs[index].may_throw);
        self.dice.choose(throwing).or_else(|| self.dice.choose(&fitting)).map(|&index| FuncId::new(index))
    }

    /// Emits a call with its arguments, and returns what it leaves.
    pub(in crate::generate) fn direct_call(&mut self, func: FuncId, size: u32) -> Vec<Slot> {
        let signature = self.signature_of(func).clone();
        self.call(Callee::Direct(func), &signature, false, size);
        signature.results
    }

    fn call(&mut self, callee: Callee, signature: &Signature, is_tail: bool, size: u32) {
        let ty = signature.ty;
        let (plain, tail) = match callee {
            Callee::Direct(func) => {
                self.fill_all(&signature.params, size);
                let callee = &mut self.funcs[func.index()];
                callee.is_called = true;
                self.frame.cost += callee.cost * self.frame.trips;
                self.frame.may_throw |= callee.may_throw;
                (Op::Call(func), Op::ReturnCall(func))
            }
            Callee::Table(table, pair) => {
                self.fill_all(&signature.params, size);
                self.table_index(table, pair);
                (Op::CallIndirect(ty, table), Op::ReturnCallIndirect(ty, table))
            }
            Callee::Reference => {
                self.fill_all(&signature.params, size);
                if self.dice.percent(50) || self.take_from_shelf(reference_to(ty), 2).is_none() {
                    self.non_null(reference_to(ty), 3);
                }
                (Op::CallRef(ty), Op::ReturnCallRef(ty))
            }
            Callee::Method(class, position) => {
                let class = self.classes[class].clone();
                let receiver = self.temporary(reference_to(class.ty));
                self.value(reference_to(class.ty), 3);
                self.tee(receiver);
                self.fill_all(&signature.params[1..], size);
                self.get(receiver);
                let vtable = class.vtable.expect("a class with methods has a vtable").ty;
                self.emit(&[Op::StructGet(class.ty, 0), Op::StructGet(vtable, position as u32)]);
                (Op::CallRef(ty), Op::ReturnCallRef(ty))
            }
        };
        self.emit(&[if is_tail { tail } else { plain }]);
    }

    fn call_earlier(&mut self, ty: Type, size: u32) -> Option<()> {
        let func = self.earlier_func(|results| self.can_give(results, ty))?;
        let results = self.direct_call(func, size);
        self.give(&results, ty);
        Some(())
    }

    /// Any callee, which may lead back here, whose results pass `test`.
    fn any_callee(&self, test: impl Fn(&[Slot]) -> bool) -> Option<(Callee, Signature)> {
        self.allow_effects()?;
        let mut options = Vec::new();
        if let Some(func) = self.func_of_type(Type::FUNCREF) {
            let signature = self.funcs[func.index()].signature;
            options.push((Callee::Direct(func), signature));
            options.extend(self.has(Features::GC).then_some((Callee::Reference, signature)));
        }
        for (index, table) in self.tables.iter().enumerate() {
            let pairs = table.pairs.iter().enumerate();
            options.extend(
                pairs.map(|(pair, &signature)| (Callee::Table(TableId::new(index), pair), signature)),
            );
        }
        for (index, class) in self.classes.iter().enumerate() {
            let methods = class.vtable.iter().flat_map(|vtable| vtable.methods.iter().enumerate());
            options
                .extend(methods.map(|(position, &signature)| (Callee::Method(index, position), signature)));
        }
        options.retain(|&(_, signature)| test(&self.signatures[signature].results));
        self.dice.choose(options).map(|(callee, signature)| (callee, self.signatures[signature].clone()))
    }

    /// Opens an `if` that is entered, at a price, while there is fuel.
    fn open_if_fuel(&mut self, ty: Type) {
        let fuel = Op::GlobalGet(self.fuel);
        self.emit(&[fuel]);
        self.open_if(ty);
        self.emit(&[fuel, Op::I32Const(1), Op::Num(Num::I32Sub), Op::GlobalSet(self.fuel)]);
        self.frame.may_throw |= !self.tags.is_empty();
    }

    fn call_anything(&mut self, ty: Type, size: u32) -> Option<()> {
        let (callee, signature) = self.any_callee(|results| self.can_give(results, ty))?;
        self.open_if_fuel(ty);
        self.call(callee, &signature, false, size);
        self.give(&signature.results, ty);
        if ty.has_value() {
            self.otherwise();
            self.value(ty, 1);
        }
        self.close();
        Some(())
    }

    /// At times emits a call to the function that never returns, and code after it.
    pub(super) fn call_fatal(&mut self) -> Option<()> {
        self.allow_effects()?;
        let fatal = (0..self.frame.callable).find(|&func| self.funcs[func].purpose == Purpose::Fatal)?;
        require(self.dice.percent(60))?;
        self.direct_call(FuncId::new(fatal), 2);
        self.statements(self.dice.pick(&[0, 4]));
        Some(())
    }

    /// Emits a tail call to an earlier function.
    pub(super) fn tail_call(&mut self, size: u32) -> Option<()> {
        require(self.has(Features::TAIL_CALL))?;
        let func = self.earlier_func(|results| self.can_return(results))?;
        self.call(Callee::Direct(func), &self.signature_of(func).clone(), true, size);
        Some(())
    }

    fn leave_by_call(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.has(Features::TAIL_CALL))?;
        let (callee, signature) = self.any_callee(|results| self.can_return(results))?;
        self.condition(2);
        self.open_if(ty);
        self.open_if_fuel(ty);
        self.call(callee, &signature, true, size);
        self.close();
        self.close();
        Some(())
    }

    fn call_host(&mut self, _: Type, _: u32) -> Option<()> {
        self.allow_effects()?;
        let is_caught = self.frame.try_depth > 0 || self.dice.percent(20);
        let name = self.dice.pick(&[protocol::POKE, protocol::REENTER, protocol::THROW]);
        require(name != protocol::THROW || is_caught)?;
        self.emit(&[Op::Call(self.import(name)?)]);
        self.frame.may_throw |= name != protocol::POKE && !self.tags.is_empty();
        Some(())
    }

    fn ask_host(&mut self, _: Type, _: u32) -> Option<()> {
        self.allow_effects()?;
        self.emit(&[Op::Call(self.import(protocol::NEXT)?)]);
        Some(())
    }

    /// An object that only the host casts back to its class.
    fn lend_to_host(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let echo = self.import(protocol::ECHO)?;
        let ty = self.signature_of(echo).results[0].holds;
        self.value(ty.with_nullable(false), size);
        self.emit(&[Op::Call(echo)]);
        self.consume(ty);
        Some(())
    }

    /// Emits the index of one of the two entries of `pair`.
    fn table_index(&mut self, table: TableId, pair: usize) {
        let (ty, first) = (self.tables[table.index()].index_type, 2 * pair as i64);
        if self.takes_risk() {
            self.emit(&[int(ty, first + self.dice.pick(&[2, 4, 9, -1, 1 << 31, 1 << 32]))]);
        } else if self.dice.percent(50) {
            self.emit(&[int(ty, first + self.dice.pick(&[0, 1]))]);
        } else {
            self.masked(ty, 1, 2);
            self.emit(&[int(ty, first), sized(ty, Num::I32Add)]);
        }
    }

    fn write_table(&mut self, _: Type, _: u32) -> Option<()> {
        self.allow_effects()?;
        let index =
            self.dice.choose((0..self.tables.len()).filter(|&index| self.tables[index].is_written))?;
        let (id, table) = (TableId::new(index), &self.tables[index]);
        let (ty, pair) = (table.index_type, self.dice.index(table.pairs.len()));
        let func = Op::RefFunc(self.func_of_type(reference_to(self.signatures[table.pairs[pair]].ty))?);
        // Each written table has a passive segment right after its active ones.
        let is_own =
            |elem: usize| self.elems[elem].placement.as_ref().is_some_and(|(table, _)| *table == index);
        let elem = ElemId::new((0..self.elems.len()).rfind(|&elem| is_own(elem))? + 1);
        let (first, one) = (2 * pair as i64, int(ty, 1));
        match self.dice.between(0, 7) {
            0 => self.emit(&[func, one, Op::TableGrow(id), Op::Drop]),
            1 => self.emit(&[int(ty, first), func, int(ty, 2), Op::TableFill(id)]),
            2 => self.emit(&[int(ty, first), int(ty, first + 1), one, Op::TableCopy(id, id)]),
            3 => {
                self.emit(&[int(ty, first), int(Type::I32, first), Op::I32Const(2), Op::TableInit(elem, id)])
            }
            4 if self.takes_risk() => self.emit(&[Op::ElemDrop(elem)]),
            _ => {
                self.table_index(id, pair);
                self.emit(&[func, Op::TableSet(id)]);
            }
        }
        if self.dice.percent(70) {
            let signature = self.signatures[self.tables[index].pairs[pair]].clone();
            self.open_if_fuel(Type::VOID);
            self.call(Callee::Table(id, pair), &signature, false, 3);
            self.give(&signature.results, Type::VOID);
            self.close();
        }
        Some(())
    }

    fn read_table(&mut self, ty: Type, _: u32) -> Option<()> {
        require(self.has(Features::REFERENCE_TYPES))?;
        let index = self.dice.choose(0..self.tables.len())?;
        let (id, index_type) = (TableId::new(index), self.tables[index].index_type);
        if ty == Type::I32 && self.dice.percent(50) {
            self.small(index_type, 3, 2);
            self.emit(&[Op::TableGet(id), Op::RefIsNull]);
        } else {
            require(ty == index_type)?;
            self.emit(&[Op::TableSize(id)]);
        }
        Some(())
    }
}

fn declared(slots: &[Slot]) -> Vec<Type> {
    slots.iter().map(|slot| slot.declared).collect()
}
