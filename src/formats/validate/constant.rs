//! Validation of constant expressions, for [oversized](super::oversized) modules.

use std::sync::Arc;

use wasmparser::{
    ConstExpr, FuncToValidate, FuncValidatorAllocations, Operator as O, ValType, WasmFeatures,
    WasmModuleResources,
};

use super::require;
use super::resources::{CONSTANT_TYPE, Declarations, Resources};
use crate::Error;

pub(super) struct Constants {
    features: WasmFeatures,
    pub(super) imported_globals: usize,
    allocations: FuncValidatorAllocations,
}

impl Constants {
    pub(super) fn new(features: WasmFeatures) -> Self {
        Self { features, imported_globals: 0, allocations: Default::default() }
    }

    /// Checks that `expr` is constant and gives one `expected`, and notes the functions that it names.
    pub(super) fn check(
        &mut self,
        module: &mut Arc<Declarations>,
        expr: &ConstExpr<'_>,
        expected: ValType,
    ) -> Result<(), Error> {
        let operators = || expr.get_operators_reader().into_iter_with_offsets();
        for operator in operators() {
            let (operator, offset) = operator?;
            let needed = self.needs(module, &operator).ok_or_else(|| {
                Error::invalid("constant expression required: this instruction is not constant", offset)
            })?;
            require(self.features, needed, offset)?;
            if let O::RefFunc { function_index } = operator {
                Arc::make_mut(module).referenced_funcs.insert(function_index);
            }
        }

        let resources = Resources::Own(module.clone());
        let func = FuncToValidate { resources, index: 0, ty: CONSTANT_TYPE, features: self.features };
        let mut validator = func.into_validator(std::mem::take(&mut self.allocations));
        for operator in operators() {
            let (operator, offset) = operator?;
            if !matches!(operator, O::End) {
                validator.op(offset, &operator)?;
            } else if validator.operand_stack_height() != 1
                || !validator.get_operand_type(0).flatten().is_some_and(|ty| module.is_subtype(ty, expected))
            {
                return Err(Error::invalid(format!("type mismatch: expected one {expected}"), offset));
            }
        }
        self.allocations = validator.into_allocations();
        Ok(())
    }

    /// The features that make `operator` constant, if any do.
    fn needs(&self, module: &Declarations, operator: &O<'_>) -> Option<WasmFeatures> {
        Some(match *operator {
            O::GlobalGet { global_index } => match module.global_at(global_index) {
                Some(global) if global.mutable => return None,
                Some(_) if global_index as usize >= self.imported_globals => WasmFeatures::GC,
                _ => WasmFeatures::empty(),
            },
            O::I32Const { .. } | O::I64Const { .. } | O::F32Const { .. } | O::F64Const { .. } | O::End => {
                WasmFeatures::empty()
            }
            O::V128Const { .. } => WasmFeatures::SIMD,
            O::RefNull { .. } | O::RefFunc { .. } => WasmFeatures::REFERENCE_TYPES,
            O::I32Add | O::I32Sub | O::I32Mul | O::I64Add | O::I64Sub | O::I64Mul => {
                WasmFeatures::EXTENDED_CONST
            }
            O::StructNew { .. } | O::StructNewDefault { .. } => WasmFeatures::GC,
            O::ArrayNew { .. } | O::ArrayNewDefault { .. } | O::ArrayNewFixed { .. } => WasmFeatures::GC,
            O::RefI31 | O::AnyConvertExtern | O::ExternConvertAny => WasmFeatures::GC,
            _ => return None,
        })
    }
}
