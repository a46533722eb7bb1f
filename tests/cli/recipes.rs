//! The command lines that build tools give wasm-opt. Each is run, and its output executed.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_hone::interp::{Contents, Error, Extern, ExternType, Instance, Ref, Store, Value};
use wasm_hone::ir::{Import, Module, Type};
use wasm_hone::{Features, formats};

use crate::sandbox::{Sandbox, binary_of, contains};

const LINEAR: &str = include_str!("programs/linear.wat");
const CONTRACT: &str = include_str!("programs/contract.wat");
const WIDE: &str = include_str!("programs/wide.wat");
const COROUTINE: &str = include_str!("programs/coroutine.wat");
const OBJECTS: &str = include_str!("programs/objects.wat");
const JAVA: &str = include_str!("programs/java.wat");

const LLVM_FEATURES: &str = "--enable-bulk-memory --enable-bulk-memory-opt --enable-call-indirect-overlong \
    --enable-multivalue --enable-mutable-globals --enable-nontrapping-float-to-int --enable-reference-types \
    --enable-sign-ext";
const GC_FEATURES: &str = "--enable-gc --enable-reference-types --enable-multivalue --enable-exception-handling \
    --enable-nontrapping-float-to-int --enable-sign-ext --enable-bulk-memory --enable-threads";

/// The output of a build, whose `main` has run as every program's must.
struct Built {
    bytes: Vec<u8>,
    printed: String,
    module: Module,
    store: Store,
    instance: Instance,
}

#[track_caller]
fn build(program: &str, line: &str) -> Built {
    build_in(&Sandbox::with(binary_of(program)), line)
}

/// Runs `line`, which reads `in` and writes `out` or else `in`, and then its output.
#[track_caller]
fn build_in(sandbox: &Sandbox, line: &str) -> Built {
    let printed = sandbox.run(line).succeeded().text();
    let bytes = sandbox.read(if sandbox.path("out").exists() { "out" } else { "in" });
    let module = formats::read(&bytes, &Default::default()).unwrap().module;

    // Under --minify-imports the host finds names through the printed mapping.
    let mapping: serde_json::Value = serde_json::from_str(&printed).unwrap_or_default();
    let renamed = |kind: &str, name: &str| {
        let rows = mapping[kind].as_array().into_iter().flatten().filter_map(|row| row.as_array());
        let row = rows.map(|row| &row[row.len() - 2..]).find(|pair| pair[0] == name);
        row.map_or(name, |pair| pair[1].as_str().unwrap()).to_owned()
    };
    let (mut store, logged) = (Store::new(), Rc::new(RefCell::new(Vec::new())));
    let log = logged.clone();
    let log = store.add_func(&[Type::I32], &[], move |_, args| {
        log.borrow_mut().push(args[0]);
        Ok(Vec::new())
    });
    let instance = store.instantiate_with(&module, |store, import, ty| {
        if import.name == renamed("imports", "log") {
            Ok(Some(log.into()))
        } else {
            provide(store, &module, import, ty)
        }
    });
    let instance = instance.expect(line);
    assert_eq!(
        instance.call(&mut store, &renamed("exports", "main"), &[]).expect(line),
        [42.into()],
        "{line}"
    );
    assert_eq!(*logged.borrow(), [3, -1, 40].map(Value::I32), "{line}");
    Built { bytes, printed, module, store, instance }
}

/// The imports that passes add.
fn provide(
    store: &mut Store,
    module: &Module,
    import: &Import,
    ty: ExternType<'_>,
) -> Result<Option<Extern>, Error> {
    Ok(Some(match (import.module.as_str(), import.name.as_str(), ty) {
        ("env", "__asyncify_state" | "__asyncify_data", _) => {
            store.add_global(Type::I32, true, 0.into())?.into()
        }
        ("env", "setTempRet0", _) => store.add_func(&[Type::I32], &[], |_, _| Ok(Vec::new())).into(),
        ("string.const", index, ExternType::Global { ty, .. }) => {
            let strings: Vec<String> =
                serde_json::from_slice(&module.custom("string.consts").unwrap().data).unwrap();
            let units: Vec<u16> = strings[index.parse::<usize>().unwrap()].encode_utf16().collect();
            let string = store.new_string(&units)?;
            store.add_global(ty, false, Value::Ref(Ref::Object(string)))?.into()
        }
        _ => return Ok(None),
    }))
}

impl Built {
    fn has_names(&self) -> bool {
        self.module.funcs.iter().any(|(_, func)| func.name.is_some())
    }

    fn has_function(&self, name: &str) -> bool {
        self.module.funcs.iter().any(|(_, func)| func.name.as_deref() == Some(name))
    }
}

/// Runs `line` on `OBJECTS` with the source map `in.map`, in which `main` calls `log` from lines 1, 2
/// and 3. Checks that `out.map` says the same of the output.
#[track_caller]
fn build_with_source_map(line: &str) -> Built {
    let mut numbers = 1..;
    let locate = |text: &str| match text.contains("(call $log") {
        true => format!(";;@ main.src:{}:4\n{text}\n", numbers.next().unwrap()),
        false => format!("{text}\n"),
    };
    let sandbox = Sandbox::with(OBJECTS.lines().map(locate).collect::<String>());
    sandbox.run("in -g -o in -osm in.map").succeeded();
    let built = build_in(&sandbox, line);

    let text = sandbox.run("out -ism out.map --flat -o -").succeeded().text();
    let (mut location, mut calls) = ("", Vec::new());
    for instruction in text.lines().map(str::trim) {
        location = instruction.strip_prefix(";;@").map_or(location, str::trim);
        calls.extend(matches!(instruction, "call 0" | "call $log").then_some(location));
    }
    assert_eq!(calls, ["main.src:1:4", "main.src:2:4", "main.src:3:4"], "{text}");
    built
}

#[test]
fn wasm_pack() {
    for features in ["", "--enable-reference-types"] {
        let built = build(LINEAR, &format!("in -o out -O {features}"));
        assert!(!built.has_names() && built.module.custom("target_features").is_some());
    }
}

#[test]
fn trunk_and_clang() {
    for level in ["", "0", "1", "2", "3", "4", "s", "z"] {
        let trunk = build(LINEAR, &format!("--output=out -O{level} in"));
        assert_eq!(build(LINEAR, &format!("in -O{level} -o in")).bytes, trunk.bytes);
    }
}

#[test]
fn dioxus() {
    assert!(
        !build(LINEAR, &format!("in -Oz -o out {LLVM_FEATURES} --memory-packing --strip-debug")).has_names()
    );
    assert!(build(LINEAR, &format!("in -Oz -o out {LLVM_FEATURES} --debuginfo")).has_function("main"));
}

#[test]
fn cargo_leptos() {
    assert!(
        build(LINEAR, &format!("-Oz {LLVM_FEATURES} in -o in")).bytes.len()
            < build(LINEAR, "in -o in").bytes.len()
    );
}

#[test]
fn cosmwasm() {
    assert_eq!(build(CONTRACT, "-Os in -o out").bytes, build(CONTRACT, "-Os in -o out").bytes);
    let lowered = build(CONTRACT, "-Os in -o out --signext-lowering");
    formats::validate(&lowered.bytes, Features::MUTABLE_GLOBALS).unwrap();
}

#[test]
fn stellar() {
    let line = "in -o out -Oz --converge --mvp-features --enable-mutable-globals --enable-sign-ext";
    formats::validate(&build(CONTRACT, line).bytes, Features::MUTABLE_GLOBALS | Features::SIGN_EXT).unwrap();
    Sandbox::with(LINEAR).run(line).failed_with("disabled");
}

#[test]
fn swift() {
    let sandbox = Sandbox::with(LINEAR.replace("(@custom", r#"(@custom ".debug_info" "") (@custom"#));
    sandbox.run("--strip-dwarf --debuginfo -o tmp in").succeeded();
    assert!(!contains(&sandbox.read("tmp"), ".debug_info"));
    assert!(build_in(&sandbox, "-Os --debuginfo -o out tmp").has_function("main"));
    assert!(!build_in(&sandbox, "-Os -o out tmp").has_names());
}

#[test]
fn dotnet() {
    let compact = build(LINEAR, "in -o out").bytes;
    // The size of the first section, padded as a linker pads it.
    let padded = [&compact[..9], &[compact[9] | 0x80, 0x80, 0x80, 0x80, 0], &compact[10..]].concat();
    assert_eq!(build_in(&Sandbox::with(padded), &format!("{LLVM_FEATURES} in -o in")).bytes, compact);
}

#[test]
fn haskell() {
    build(LINEAR, "--low-memory-unused --strip-dwarf --converge -O4 -Oz in -o in");
}

#[test]
fn tinygo() {
    assert!(build(COROUTINE, "--asyncify -Oz -g in --output out").has_function("main"));
}

#[test]
fn ruby() {
    let line = "--asyncify -O3 -g --pass-arg=asyncify-ignore-imports -o in in";
    let imports_state = |built: Built| contains(&built.bytes, "\x03env\x10__asyncify_state");
    assert!(!imports_state(build(COROUTINE, line)));
    assert!(imports_state(build(COROUTINE, &format!("{line} --pass-arg=asyncify-relocatable"))));
}

#[test]
fn dart() {
    let line = format!(
        "{GC_FEATURES} --no-inline=*<noInline>* --closed-world --traps-never-happen --type-unfinalizing -Os \
         --type-ssa --gufa -Os --type-merging -Os --type-finalizing --minimize-rec-groups in -o out"
    );
    assert!(!build(OBJECTS, &line).has_names());
    let named = build(OBJECTS, &format!("{line} -g"));
    assert!(named.has_function("area<noInline>") && !named.has_function("three"));
    for names in ["", "-g"] {
        let mapped =
            build_with_source_map(&format!("{line} -ism in.map -osm out.map -osu app.wasm.map {names}"));
        assert_eq!(mapped.module.custom("sourceMappingURL").unwrap().data, b"\x0capp.wasm.map");
    }
}

#[test]
fn kotlin() {
    let line = format!(
        "{GC_FEATURES} --no-inline=area<noInline> --inline-functions-with-loops --traps-never-happen --fast-math \
         --closed-world --type-ssa -O3 -O3 --gufa -O3 --type-merging -O3 -Oz in -o out"
    );
    build(OBJECTS, &line);
}

#[test]
fn ocaml() {
    let line = format!(
        "{GC_FEATURES} --enable-strings --enable-multimemory -O2 --skip-pass=inlining-optimizing \
         --traps-never-happen in -o out"
    );
    assert!(!build(OBJECTS, &line).module.used_features().contains(Features::EXNREF));
    let built = build(OBJECTS, &format!("--emit-exnref --no-validation -g {line} --reorder-functions"));
    assert!(!built.module.used_features().contains(Features::LEGACY_EXCEPTIONS));
    assert!(built.has_function("main"));
    for first in ["", "--emit-exnref --no-validation -g"] {
        let maps = "--input-source-map in.map --output-source-map out.map";
        build_with_source_map(&format!("{first} {line} --reorder-functions {maps}"));
    }
    let ran = Sandbox::with(OBJECTS).run(&format!("{line} --time-passes")).succeeded().stderr;
    assert!(ran.contains("vacuum") && !ran.contains("inlining"), "{ran}");
}

#[test]
fn j2wasm() {
    for last in ["--string-lowering", "--propagate-globals-globally"] {
        let sandbox = Sandbox::with(JAVA);
        let line = format!(
            "in -o out {GC_FEATURES} --enable-strings --closed-world --traps-never-happen --no-full-inline=*_<once>* \
             --partial-inlining-ifs=4 -fimfs=50 --intrinsic-lowering --gufa --unsubtyping -O3 --optimize-j2cl \
             --type-merging -O3 {last} --remove-unused-module-elements --reorder-globals --type-finalizing \
             --symbolmap=map"
        );
        let Built { module, mut store, instance, .. } = build_in(&sandbox, &line);
        let greeting = instance.call(&mut store, "greeting", &[]).unwrap();
        let [Value::Ref(Ref::Object(greeting))] = greeting[..] else { panic!("{greeting:?}") };
        assert_eq!(store.contents(greeting), Contents::String("hello".encode_utf16().collect()));
        assert_eq!(module.custom("string.consts").is_some(), last == "--string-lowering");
        assert!(sandbox.read("map").starts_with(b"0:log\n"));
    }
}

fn emscripten(program: &str, by_setting: &str) -> Built {
    let line = format!(
        "--strip-target-features --post-emscripten -O3 --low-memory-unused --zero-filled-memory \
         --pass-arg=directize-initial-contents-immutable {by_setting} in -o in {LLVM_FEATURES}"
    );
    build(program, &line)
}

#[test]
fn emscripten_plain() {
    for flags in [
        "--no-stack-ir -g",
        "--optimize-level=2 --shrink-level=1 --optimize-stack-ir --detect-features --quiet",
    ] {
        assert!(emscripten(LINEAR, flags).module.custom("target_features").is_none());
    }
    assert!(emscripten(LINEAR, "--print-function-map").printed.starts_with("0:log\n1:"));
    assert!(emscripten(LINEAR, "--asyncify").module.export("asyncify_get_state").is_some());
}

#[test]
fn emscripten_for_old_engines() {
    let flags = "--signext-lowering --llvm-nontrapping-fptoint-lowering --llvm-memory-copy-fill-lowering \
                 --legalize-js-interface";
    let Built { bytes, mut store, instance, .. } = emscripten(LINEAR, flags);
    formats::validate(&bytes, Features::MVP).unwrap();
    assert_eq!(instance.call(&mut store, "widen", &[1.into(), 0.into()]).unwrap(), [0.into()]);

    let narrow = emscripten(WIDE, "--enable-memory64 --memory64-lowering --table64-lowering");
    formats::validate(&narrow.bytes, Features::all() - Features::MEMORY64).unwrap();
}

#[test]
fn emscripten_minified() {
    let kept = |flag| {
        let built = emscripten(LINEAR, flag);
        ["log", "main", "env"].map(|name| contains(&built.bytes, name))
    };
    assert_eq!(kept("--minify-imports"), [false, true, true]);
    assert_eq!(kept("--minify-imports-and-exports"), [false, false, true]);
    assert_eq!(kept("--minify-imports-and-exports-and-modules"), [false, false, false]);
}
