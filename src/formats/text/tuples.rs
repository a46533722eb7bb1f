//! wasm-opt's tuples, as several values on the stack and several locals.
//!
//! ```wat
//! (local $t (tuple i32 i64))   (local.set $t X)                     ;; before
//! (local $t i32) (local $t#1 i64)   X local.set $t#1 local.set $t   ;; after
//! ```

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use wast::lexer::TokenKind;

use super::edits::Edits;
use super::tokens::{At, Tokens};

type Done<T = ()> = Result<T, wast::Error>;

/// The most members of a tuple: the engines' limit on results.
const MAX_MEMBERS: usize = 1000;

/// What is known of the module and the function that the rewrite is in.
pub(super) struct Tuples<'a> {
    tokens: &'a Tokens<'a>,
    /// The module's first field.
    first_field: At,
    /// Its `(func ..)`, `(type ..)` and `(tag ..)` lists by kind and by name or index, once needed.
    definitions: Option<FxHashMap<(&'a str, String), At>>,
    func: Option<At>,
    /// The members' types of each tuple local and global.
    variables: FxHashMap<(&'a str, &'a str), Vec<At>>,
    /// The types of the locals that hold an extracted member while those under it are dropped.
    scratch: IndexSet<String>,
}

impl<'a> Tuples<'a> {
    pub(super) fn new(tokens: &'a Tokens<'a>) -> Self {
        let (variables, scratch) = Default::default();
        Self { tokens, first_field: 0, definitions: None, func: None, variables, scratch }
    }

    /// Starts on the module whose fields begin at `first_field`, and splits its tuple globals.
    pub(super) fn enter_module(&mut self, first_field: At, edits: &mut Edits<'_>) -> Done {
        (self.first_field, self.definitions) = (first_field, None);
        self.variables.clear();
        let tokens = self.tokens;
        let mut globals = tokens.siblings(first_field).filter(|&field| tokens.head(field) == "global");
        globals.try_for_each(|global| self.split_global(global, edits))
    }

    /// `(global $g (tuple A B) (tuple.make 2 X Y))` becomes `(global $g A X) (global $g#1 B Y)`.
    fn split_global(&mut self, global: At, edits: &mut Edits<'_>) -> Done {
        let tokens = self.tokens;
        let (name, ty) = (tokens.text(global + 2), global + 3);
        let is_mutable = tokens.head(ty) == "mut";
        let tuple = if is_mutable { ty + 2 } else { ty };
        if tokens.head(tuple) != "tuple" {
            return Ok(());
        }
        let (members, init): (Vec<At>, _) = (tokens.children(tuple).collect(), tokens.last(ty) + 1);
        if tokens.head(init) != "tuple.make" || tokens.children(init).count() != members.len() + 1 {
            return Err(tokens.error(init, "a tuple global needs a `tuple.make` with one value per member"));
        }
        edits.remove((ty..init + 3).chain([tokens.last(init)]));
        for (index, (&member, value)) in members.iter().zip(tokens.children(init).skip(1)).enumerate() {
            let ty =
                if is_mutable { format!("(mut {})", tokens.quote(member)) } else { tokens.quote(member) };
            let header = if index == 0 { ty } else { format!(") (global {} {ty}", member_name(name, index)) };
            edits.insert_before(value, &header);
        }
        self.variables.insert(("global", name), members);
        Ok(())
    }

    pub(super) fn enter_func(&mut self, func: At) {
        self.func = Some(func);
    }

    /// At the end of `list`: if that is the function, declares the locals that it has gained.
    pub(super) fn leave(&mut self, list: At, edits: &mut Edits<'_>) {
        let tokens = self.tokens;
        if self.func.take_if(|func| *func == list).is_none() {
            return;
        }
        let mut declarations = String::new();
        for local in tokens.children_named(list, "local") {
            let name = tokens.text(local + 2);
            for (index, &ty) in self.variables.remove(&("local", name)).iter().flatten().enumerate().skip(1) {
                declarations += &format!("(local {} {})", member_name(name, index), tokens.quote(ty));
            }
        }
        for (index, ty) in self.scratch.drain(..).enumerate() {
            declarations += &format!("(local $extracted#{index} {ty})");
        }
        if !declarations.is_empty() {
            // They come last, so that every local of the source keeps its index.
            let header = tokens.children(list).take_while(|&child| {
                tokens.is(child, TokenKind::Id)
                    || matches!(
                        tokens.head(child),
                        "@name" | "export" | "type" | "param" | "result" | "local"
                    )
            });
            let last = header.last().map_or(list + 1, |child| tokens.last(child));
            edits.replace(last, format!("{} {declarations}", tokens.text(last)));
        }
    }

    /// Leaves the first member of the `(tuple ..)` at `tuple` as the type of the `local`.
    pub(super) fn declare_local(&mut self, local: At, tuple: At, edits: &mut Edits<'_>) -> Done {
        let tokens = self.tokens;
        let members: Vec<At> = tokens.children(tuple).collect();
        if !tokens.is(local + 2, TokenKind::Id) || members.len() < 2 {
            return Err(tokens.error(tuple, "a tuple local needs a `$name` and at least two members"));
        }
        edits.remove([tuple, tuple + 1].into_iter().chain(members[1]..=tokens.last(tuple)));
        self.variables.insert(("local", tokens.text(local + 2)), members);
        Ok(())
    }

    /// The members of the tuple that the `local.*` or `global.*` at `at` names.
    fn variable(&self, at: At) -> Option<&Vec<At>> {
        let (space, _) = self.tokens.text(at).split_once('.')?;
        self.variables.get(&(space, self.tokens.text(at + 1)))
    }

    /// Rewrites the get, set or tee at `at` if it names a tuple.
    pub(super) fn access(&self, at: At, edits: &mut Edits<'_>) {
        let Some(members) = self.variable(at) else { return };
        let (word, name) = (self.tokens.text(at), self.tokens.text(at + 1));
        let (space, verb) = word.split_at(word.len() - 3);
        let each =
            |verb| (0..members.len()).map(move |index| format!("{space}{verb} {}", member_name(name, index)));
        let sets = each("set").rev().filter(|_| verb != "get");
        let sequence: Vec<String> = sets.chain(each("get").filter(|_| verb != "set")).collect();
        edits.instruction(at..at + 2, &sequence);
    }

    fn count(&self, at: At, bound: usize) -> Done<usize> {
        let count = self.tokens.text(at).parse().ok().filter(|&count| count < bound);
        count.ok_or_else(|| self.tokens.error(at, &format!("expected a number below {bound}")))
    }

    /// Rewrites the `tuple.make`, `tuple.drop` or `tuple.extract` at `at`.
    pub(super) fn operator(&mut self, at: At, edits: &mut Edits<'_>) -> Done {
        let size = self.count(at + 1, MAX_MEMBERS + 1)?;
        let drops = |count| vec![String::from("drop"); count];
        match self.tokens.text(at) {
            "tuple.make" => edits.instruction(at..at + 2, &[]),
            "tuple.drop" => edits.instruction(at..at + 2, &drops(size)),
            _ => {
                let index = self.count(at + 2, size)?;
                let mut sequence = drops(size - 1 - index);
                if index > 0 {
                    sequence.extend(self.drop_under(at, index, edits)?);
                }
                edits.instruction(at..at + 3, &sequence);
            }
        }
        Ok(())
    }

    /// What drops the `index` members under the one that the `tuple.extract` at `at` keeps.
    fn drop_under(&mut self, at: At, index: usize, edits: &mut Edits<'_>) -> Done<Vec<String>> {
        let tokens = self.tokens;
        let producer = match tokens.list_of(at) {
            Some(list) => operands(tokens, list).last().map(|operand| operand + 1),
            None => at.checked_sub(2),
        };
        if let Some(make) = producer.filter(|&make| tokens.text(make) == "tuple.make" && make > at) {
            operands(tokens, make - 1).skip(1).take(index).for_each(|next| edits.insert_before(next, "drop"));
            return Ok(Vec::new());
        }
        let members = producer.and_then(|producer| self.members(producer)).ok_or_else(|| {
            tokens.error(at, "cannot tell the type of this tuple; put it in a block with a `(result ..)`")
        })?;
        // An operand with no results never completes, or else validation will complain of it.
        let Some(&ty) = members.get(index) else { return Ok(vec!["nop".into()]) };
        let (scratch, _) = self.scratch.insert_full(tokens.quote(ty));
        let mut sequence = vec![String::from("drop"); index + 2];
        sequence[0] = format!("local.set $extracted#{scratch}");
        sequence[index + 1] = format!("local.get $extracted#{scratch}");
        Ok(sequence)
    }

    /// The types of the values that the instruction at `at` gives.
    fn members(&mut self, mut at: At) -> Option<Vec<At>> {
        let tokens = self.tokens;
        while tokens.text(at) == "br_if" {
            at = operands(tokens, tokens.list_of(at)?).next()? + 1;
        }
        let signature = match tokens.text(at) {
            "pop" => return Some(tokens.children(at + 1).collect()),
            "unreachable" | "br" | "br_table" | "return" | "throw" | "rethrow" | "throw_ref" => {
                return Some(Vec::new());
            }
            "block" | "loop" | "if" | "try" | "try_table" | "call_indirect" => tokens.list_of(at)?,
            "call" => self.definition("func", at + 1)?,
            "call_ref" | "resume" | "resume_throw" => self.definition("type", at + 1)?,
            "suspend" => self.definition("tag", at + 1)?,
            _ => return self.variable(at).cloned(),
        };
        self.results(signature)
    }

    /// The results of a block, function or type, through the types that it names.
    fn results(&mut self, mut list: At) -> Option<Vec<At>> {
        /// The longest way is `type`, `sub`, `cont`, `type`, `sub`, `func`.
        const MAX_STEPS: usize = 6;
        let tokens = self.tokens;
        for _ in 0..MAX_STEPS {
            let results: Vec<At> =
                tokens.children_named(list, "result").flat_map(|list| tokens.children(list)).collect();
            let inner = tokens
                .children(list)
                .find(|&child| matches!(tokens.head(child), "type" | "cont" | "sub" | "func"));
            list = match inner.filter(|_| results.is_empty()) {
                Some(named) if matches!(tokens.head(named), "type" | "cont") => {
                    self.definition("type", named + 2)?
                }
                Some(nested) => nested,
                None => return Some(results),
            };
        }
        None
    }

    fn definition(&mut self, kind: &'a str, name: At) -> Option<At> {
        let (tokens, first_field) = (self.tokens, self.first_field);
        let definitions = self.definitions.get_or_insert_with(|| {
            let (mut definitions, mut counts) = (FxHashMap::default(), FxHashMap::<&str, u32>::default());
            let lists = tokens.siblings(first_field).flat_map(|field| match tokens.head(field) {
                "rec" | "import" => tokens.children(field).collect(),
                _ => vec![field],
            });
            for list in lists.filter(|&list| matches!(tokens.head(list), "func" | "type" | "tag")) {
                let (kind, count) = (tokens.head(list), counts.entry(tokens.head(list)).or_default());
                definitions.insert((kind, tokens.text(list + 2).into()), list);
                definitions.insert((kind, count.to_string()), list);
                *count += 1;
            }
            definitions
        });
        definitions.get(&(kind, tokens.text(name).into())).copied()
    }
}

/// The folded operands of the instruction at `list`.
fn operands(tokens: &Tokens<'_>, list: At) -> impl Iterator<Item = At> {
    tokens.children(list).filter(|&child| tokens.head(child).starts_with(|first| first != '@'))
}

fn member_name(name: &str, index: usize) -> String {
    match name.strip_suffix('"') {
        _ if index == 0 => name.into(),
        Some(quoted) => format!("{quoted}#{index}\""),
        None => format!("{name}#{index}"),
    }
}
