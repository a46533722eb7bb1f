//! Instructions, one at a time. `wasmparser`'s own reader stops at a `try_table` with over 10,000
//! handlers, which engines do not.

use wasmparser::{BinaryReader, BlockType, FunctionBody, Operator, OperatorsReader, TryTable};

use crate::Error;

/// Reads one instruction, without asking whether it may stand there.
pub(crate) fn read<'a>(reader: &mut BinaryReader<'a>) -> Result<Operator<'a>, Error> {
    let before = reader.clone();
    Ok(match reader.read_u8()? {
        // What continues or ends a construct, and the library reads only inside one.
        0x05 => Operator::Else,
        0x07 => Operator::Catch { tag_index: reader.read()? },
        0x0b => Operator::End,
        0x18 => Operator::Delegate { relative_depth: reader.read()? },
        0x19 => Operator::CatchAll,
        0x1f => {
            let ty = block_type(reader)?;
            let catches = (0..reader.read_var_u32()?).map(|_| reader.read()).collect::<Result<_, _>>()?;
            Operator::TryTable { try_table: TryTable { ty, catches } }
        }
        _ => {
            let mut operators = OperatorsReader::new(before);
            let operator = operators.read()?;
            *reader = operators.get_binary_reader();
            operator
        }
    })
}

pub(crate) fn block_type(reader: &mut BinaryReader<'_>) -> Result<BlockType, Error> {
    let offset = reader.original_position();
    match reader.clone().read_u8()? {
        0x40 => Ok(reader.read_u8().map(|_| BlockType::Empty)?),
        0x41..=0x7f => Ok(BlockType::Type(reader.read()?)),
        _ => u32::try_from(reader.read_var_s33()?)
            .map(BlockType::FuncType)
            .map_err(|_| Error::invalid("invalid function type", offset)),
    }
}

/// Each instruction of `body` with its offset, as far as they can be read.
pub(crate) fn of<'a>(body: &FunctionBody<'a>) -> impl Iterator<Item = (u64, Operator<'a>)> + use<'a> {
    body.get_binary_reader_for_operators().into_iter().flat_map(|mut reader| {
        std::iter::from_fn(move || Some((reader.original_position(), read(&mut reader).ok()?)))
    })
}
