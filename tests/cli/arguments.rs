//! The rules of the command line.

use std::fs::File;

use crate::sandbox::{BINARY, Finished, PRIMES, Sandbox, binary_of, contains};

const SIGN_EXT: &str =
    r#"(module (func (export "f") (param i32) (result i32) (i32.extend8_s (local.get 0))))"#;

#[test]
fn a_value_follows_an_equals_sign_or_is_the_next_word_and_the_input_stands_anywhere() {
    let sandbox = Sandbox::with(PRIMES);
    let expected = sandbox.output("-Oz");
    for line in ["--output=out -Oz in", "-Oz --output out in", "-o=out in -Oz", "in -o first -Oz -o out"] {
        sandbox.write("out", "");
        sandbox.run(line).succeeded();
        assert_eq!(sandbox.read("out"), expected, "{line}");
    }
}

#[test]
fn levels() {
    let sandbox = Sandbox::with(PRIMES);
    assert_eq!(sandbox.output("-O"), sandbox.output("-Os"));
    assert_eq!(sandbox.output("-O0"), sandbox.output(""));
    for level in ["-O1", "-O2", "-O3", "-O4", "-Os", "-Oz"] {
        assert!(!contains(&sandbox.output(&format!("{level} -g")), "max"), "{level} kept an unused function");
    }
}

#[test]
fn passes_run_from_left_to_right() {
    let printed =
        Sandbox::with(PRIMES).run("in --nm --remove-unused-module-elements --nm").succeeded().text();
    assert_eq!((printed.matches(" min ").count(), printed.matches(" max ").count()), (2, 1));
}

#[test]
fn skip_pass_reaches_into_pipelines_and_ignores_unknown_names() {
    let sandbox = Sandbox::with(PRIMES);
    let ran = |flags: &str| sandbox.run(&format!("in -Oz --time-passes {flags}")).succeeded().stderr;
    assert!(ran("-sp no-such-pass").contains("remove-unused-module-elements"));
    assert!(!ran("--skip-pass=remove-unused-module-elements").contains("remove-unused-module-elements"));
}

#[test]
fn a_pass_arg_goes_to_the_closest_instance_before_it() {
    let line = "in --metrics -pa metrics@one --metrics --pass-arg=metrics --metrics --pass-arg=unknown@key";
    let printed = Sandbox::with(PRIMES).run(line).succeeded().text();
    let titles: Vec<&str> = printed.lines().filter(|line| line.starts_with("Metrics")).collect();
    assert_eq!(titles, ["Metrics: one", "Metrics: 1", "Metrics"]);
}

#[test]
fn standard_input_is_the_default() {
    let sandbox = Sandbox::with(PRIMES);
    for line in ["-o -", "- -o -"] {
        let run = Finished::of(sandbox.command(BINARY, line).stdin(File::open(sandbox.path("in")).unwrap()));
        assert_eq!(run.succeeded().stdout, sandbox.output(""));
    }
}

#[test]
fn without_an_output_nothing_is_written() {
    let sandbox = Sandbox::with(PRIMES);
    let run = sandbox.run("in -Oz").succeeded();
    assert!(run.stdout.is_empty() && run.stderr.starts_with("warning: nothing is written"));
    assert_eq!(sandbox.names(), ["in"]);
    assert_eq!(sandbox.run("in -Oz -q").succeeded().stderr, "");
}

#[test]
fn names_need_a_flag_and_other_sections_do_not() {
    let sandbox = Sandbox::with(r#"(module $whole (func $part (export "f")) (@custom "notes" "kept"))"#);
    let kept = |flags| ["whole", "part", "kept"].map(|word| contains(&sandbox.output(flags), word));
    assert_eq!(kept("-Oz"), [false, false, true]);
    assert_eq!(kept("-Oz --emit-module-names"), [true, false, true]);
    assert_eq!(kept("-Oz -g"), [true, true, true]);
}

#[test]
fn stale_sections_are_dropped_with_a_warning() {
    let sandbox =
        Sandbox::with(r#"(module (@custom ".debug_line" "stale") (@custom "sourceMappingURL" "\05stale"))"#);
    let run = sandbox.run("in -o -").succeeded();
    assert!(!contains(&run.stdout, "stale"));
    assert!(run.stderr.contains("DWARF") && run.stderr.contains("sourceMappingURL"), "{}", run.stderr);
    assert_eq!(sandbox.run("in --strip-debug -o -").succeeded().stderr, "");
}

#[test]
fn only_an_explicit_flag_refuses_a_feature() {
    let sandbox = Sandbox::with(SIGN_EXT);
    for flags in ["", "--disable-simd", "-mvp --enable-sign-ext", "--disable-sign-ext -all", "--enable-fp16"]
    {
        assert_eq!(sandbox.output(flags), binary_of(SIGN_EXT), "{flags}");
    }
    for flags in ["-mvp", "--disable-sign-ext", "--enable-sign-ext --mvp-features", "-all --disable-sign-ext"]
    {
        sandbox.run(&format!("in {flags}")).failed_with("uses sign-ext");
    }
}

#[test]
fn disabling_a_feature_disables_those_that_build_on_it() {
    Sandbox::with("(module (type (struct)))").run("in --disable-reference-types").failed_with("disabled");
    let fill =
        Sandbox::with("(module (memory 1) (func (memory.fill (i32.const 0) (i32.const 0) (i32.const 0))))");
    fill.run("in --disable-bulk-memory").failed_with("bulk-memory");
    fill.run("in --enable-bulk-memory-opt --disable-bulk-memory").succeeded();
}

#[test]
fn all_features_introduces_none() {
    let features =
        |flags: &str| Sandbox::with(SIGN_EXT).run(&format!("in {flags} --print-features")).succeeded().text();
    assert_eq!(features("-all"), "--enable-sign-ext\n");
    assert_eq!(features("--enable-simd"), "--enable-sign-ext\n--enable-simd\n");
}

#[test]
fn the_stack_flags_override_the_levels() {
    let sandbox = Sandbox::with(
        "(module (func $f (result i32) (local i32) (local.set 0 (call $f)) (i32.add (local.get 0) (local.get 0))))",
    );
    let has_set = |flags: &str| contains(&sandbox.output(&format!("--flat {flags}")), "local.set");
    assert!(!has_set("--optimize-level=2") && !has_set("-s 1") && !has_set("--optimize-stack-ir"));
    assert!(has_set("--no-stack-ir --optimize-level=2"));
}

#[test]
fn threads_come_from_the_flag_or_else_the_environment() {
    let sandbox = Sandbox::with(PRIMES);
    let run = |cores, line| Finished::of(sandbox.command(BINARY, line).env("BINARYEN_CORES", cores));
    assert!(run("3", "in --time-passes").succeeded().stderr.contains("threads: 3"));
    assert!(run("3", "in --time-passes -j 5").succeeded().stderr.contains("threads: 5"));
    run("many", "in").failed_with("BINARYEN_CORES");
}

#[test]
fn the_report_has_true_sizes_and_credits_passes() {
    let sandbox = Sandbox::with(binary_of(PRIMES));
    let report = sandbox.run("in --remove-unused-module-elements --report -o out").succeeded().stderr;
    let numbers = |name: &str| -> Vec<usize> {
        let row = report.lines().find(|line| line.starts_with(name)).expect(name);
        row.split_whitespace().filter_map(|cell| cell.parse().ok()).collect()
    };
    assert_eq!(numbers("raw"), [sandbox.read("in").len(), sandbox.read("out").len()]);
    assert!(numbers("gzip")[1] < numbers("gzip")[0]);
    let saved = sandbox.output("-s 1").len() - sandbox.output("-s 1 --remove-unused-module-elements").len();
    assert_eq!(numbers("remove-unused-module-elements"), [1, 1, saved]);
}

#[test]
fn mistakes_are_explained() {
    let sandbox = Sandbox::with(PRIMES);
    for (flags, message) in [
        ("--strip-debgu", "did you mean --strip-debug?"),
        ("--ouput out", "did you mean --output?"),
        ("-oz", "did you mean -Oz?"),
        ("--Oz", "did you mean -Oz?"),
        ("-converge", "did you mean --converge?"),
        ("--enable-simd256", "did you mean --enable-simd"),
        ("--xyzzy", "--help lists the flags"),
        ("-gS", "unknown flag -gS"),
        ("-o", "-o needs a value"),
        ("--output=", "the path is empty"),
        ("-g=1", "-g takes no value"),
        ("--symbolmap map", "two inputs, `in` and `map`"),
        ("--size-goal=tiny", "`compressed` or `raw`"),
        ("--optimize-level=9", "0 to 4"),
        ("-fimfs=big", "expected a number"),
        ("-j 0", "from 1 up"),
        ("--souperify", "does not implement"),
        ("-ttf", "does not implement"),
        ("-pa asyncify-onlylist@@missing", "cannot read missing"),
    ] {
        sandbox.run(&format!("in {flags}")).failed_with(message);
    }
    sandbox.run("link").failed_with("<DIR>");
}

#[test]
fn a_missing_optimization_is_skipped_with_one_warning() {
    let sandbox = Sandbox::with(PRIMES);
    let run = sandbox.run("in --dfo --dfo -o -").succeeded();
    assert_eq!(run.stderr.matches("warning: --dfo is skipped").count(), 1);
    assert_eq!(run.stdout, sandbox.output(""));
}
