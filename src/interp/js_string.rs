//! The imports that string lowering leaves: the `wasm:js-string` builtins, and string constants.

use wasm_hone_ir::{Import, Module};

use crate::{Contents, Error, Extern, ExternType, Ref, Store, Trap, Value};

type Builtin = fn(&mut Store, &[Value]) -> Result<Value, Error>;

/// What a JavaScript engine offers to a module that has its strings imported.
#[derive(Debug)]
pub struct JsStrings {
    /// The strings of the `string.consts` section, if it is well formed.
    constants: Vec<Vec<u16>>,
}

impl JsStrings {
    /// The builtins, and the constants of `module`.
    pub fn of(module: &Module) -> Self {
        let section = module.custom("string.consts").and_then(|section| str::from_utf8(&section.data).ok());
        Self { constants: section.and_then(parse_json_strings).unwrap_or_default() }
    }

    /// Makes what `import` asks for, if it is one of these. It fits [`Store::instantiate_with`].
    pub fn resolve(
        &self,
        store: &mut Store,
        import: &Import,
        ty: ExternType<'_>,
    ) -> Result<Option<Extern>, Error> {
        let units = match (import.module.as_str(), ty) {
            ("wasm:js-string", ExternType::Func(ty)) => {
                let add =
                    |run: Builtin| store.add_func_of_type(ty, move |store, args| Ok(vec![run(store, args)?]));
                return Ok(builtin(&import.name).map(add).map(Extern::Func));
            }
            ("'", _) => Some(import.name.encode_utf16().collect()),
            ("string.const", _) => {
                import.name.parse().ok().and_then(|index: usize| self.constants.get(index).cloned())
            }
            _ => None,
        };
        let (Some(units), ExternType::Global { ty, mutable: false }) = (units, ty) else { return Ok(None) };
        let string = new_string(store, &units)?;
        Ok(store.add_global(ty, false, string).ok().map(Extern::Global))
    }
}

fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "test" => |store, args| Ok(i32::from(string(store, args, 0).is_ok()).into()),
        "cast" => |store, args| string(store, args, 0).map(|_| args[0]),
        "length" => |store, args| Ok(Value::I32(string(store, args, 0)?.len() as i32)),
        "charCodeAt" => |store, args| Ok(i32::from(rest(store, args)?[0]).into()),
        "codePointAt" => |store, args| {
            let rest = rest(store, args)?;
            let paired = char::decode_utf16(rest.iter().copied()).next().and_then(Result::ok);
            Ok(paired.map_or(rest[0].into(), |point| point as i32).into())
        },
        "concat" => |store, args| {
            let joined = [string(store, args, 0)?, string(store, args, 1)?].concat();
            new_string(store, &joined)
        },
        "substring" => |store, args| {
            let units = string(store, args, 0)?;
            new_string(
                store,
                units.get(number(args, 1)?..units.len().min(number(args, 2)?)).unwrap_or_default(),
            )
        },
        "equals" => |store, args| {
            let nullable =
                |at| (args.get(at) != Some(&Value::NULL)).then(|| string(store, args, at)).transpose();
            Ok(i32::from(nullable(0)? == nullable(1)?).into())
        },
        "compare" => {
            |store, args| Ok(Value::I32(string(store, args, 0)?.cmp(&string(store, args, 1)?) as i32))
        }
        "fromCharCode" => |store, args| new_string(store, &[number(args, 0)? as u16]),
        "fromCodePoint" => |store, args| match number(args, 0)? as u32 {
            unit @ ..=0xffff => new_string(store, &[unit as u16]),
            point => new_string(
                store,
                char::from_u32(point).ok_or(Trap::InvalidCodePoint)?.encode_utf16(&mut [0; 2]),
            ),
        },
        "fromCharCodeArray" => |store, args| {
            let Contents::Array(_, elements) = contents(store, args, 0)? else {
                return Err(Trap::CastFailure.into());
            };
            let elements = elements.get(number(args, 1)?..number(args, 2)?).ok_or(Trap::ArrayOutOfBounds)?;
            let units: Vec<u16> = elements.iter().filter_map(|element| Some(element.i32()? as u16)).collect();
            new_string(store, &units)
        },
        "intoCharCodeArray" => |store, args| {
            let units: Vec<Value> =
                string(store, args, 0)?.into_iter().map(|unit| Value::I32(unit.into())).collect();
            let Some(&Value::Ref(Ref::Object(array))) = args.get(1) else { return Err(Trap::Null.into()) };
            store.write_array(array, number(args, 2)? as u32, &units)?;
            Ok(Value::I32(units.len() as i32))
        },
        _ => return None,
    })
}

fn contents(store: &Store, args: &[Value], at: usize) -> Result<Contents, Trap> {
    match args.get(at) {
        Some(&Value::Ref(Ref::Object(object))) => Ok(store.contents(object)),
        Some(&Value::NULL) => Err(Trap::Null),
        _ => Err(Trap::CastFailure),
    }
}

fn string(store: &Store, args: &[Value], at: usize) -> Result<Vec<u16>, Error> {
    let Contents::String(units) = contents(store, args, at)? else { return Err(Trap::CastFailure.into()) };
    Ok(units)
}

fn number(args: &[Value], at: usize) -> Result<usize, Error> {
    let number = args.get(at).and_then(|value| value.i32());
    Ok(number.ok_or_else(|| Error::Mismatch("a string builtin is imported with the wrong type".into()))?
        as u32 as usize)
}

/// The first argument from the position that the second gives, which must be within it.
fn rest(store: &Store, args: &[Value]) -> Result<Vec<u16>, Error> {
    let units = string(store, args, 0)?;
    Ok(units.get(number(args, 1)?..).filter(|rest| !rest.is_empty()).ok_or(Trap::StringOutOfBounds)?.to_vec())
}

fn new_string(store: &mut Store, units: &[u16]) -> Result<Value, Error> {
    Ok(Ref::Object(store.new_string(units)?).into())
}

/// The strings in a JSON array. `serde_json` would refuse the lone surrogates that they may have.
pub fn parse_json_strings(json: &str) -> Option<Vec<Vec<u16>>> {
    let mut rest = json.trim().strip_prefix('[')?.trim_start();
    let mut strings = Vec::new();
    while rest != "]" {
        if !strings.is_empty() {
            rest = rest.strip_prefix(',')?.trim_start();
        }
        let mut chars = rest.strip_prefix('"')?.chars();
        strings.push(parse_string(&mut chars)?);
        rest = chars.as_str().trim_start();
    }
    Some(strings)
}

/// Reads up to and including the closing quote.
fn parse_string(chars: &mut std::str::Chars<'_>) -> Option<Vec<u16>> {
    let mut units = Vec::new();
    loop {
        match chars.next()? {
            '"' => return Some(units),
            '\\' => units.push(match chars.next()? {
                'u' => (0..4).try_fold(0, |unit, _| Some(unit << 4 | chars.next()?.to_digit(16)? as u16))?,
                escape => b"\"\\/\x08\x0c\n\r\t"["\"\\/bfnrt".find(escape)?].into(),
            }),
            c => units.extend(&*c.encode_utf16(&mut [0; 2])),
        }
    }
}
