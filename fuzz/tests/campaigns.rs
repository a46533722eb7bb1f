//! Short seeded campaigns, and proof that one can fail.

use std::process::Command;

/// Runs the fuzzer, and returns whether all was well and what it printed.
fn fuzz(out: &tempfile::TempDir, args: &[&str]) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wasm-hone-fuzz"));
    let output = command.arg("--out").arg(out.path()).args(args).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

#[test]
fn no_profile_finds_a_difference() {
    const CASES: u32 = 150;
    let out = tempfile::tempdir().unwrap();
    for profile in [
        "general",
        "linear",
        "signature",
        "closed-world",
        "assumptions",
        "lowering",
        "asyncify",
        "ctors",
        "validity",
    ] {
        let (passed, tally) =
            fuzz(&out, &["--profile", profile, "--cases", &CASES.to_string(), "--jobs", "2"]);
        assert!(passed, "{profile}: {tally}");
        let discarded = tally.lines().find_map(|line| line.strip_prefix("thrown away: ")?.split(' ').next());
        assert!(discarded.unwrap().parse::<u32>().unwrap() < CASES / 5, "{profile}: {tally}");
    }
}

#[test]
fn a_seed_decides_a_campaign() {
    let out = tempfile::tempdir().unwrap();
    let run = |seed: &str, jobs: &str| fuzz(&out, &["--seed", seed, "--cases", "30", "--jobs", jobs]);
    assert_eq!(run("7", "1"), run("7", "3"));
    assert_ne!(run("7", "1"), run("700", "1"));
}

#[test]
fn a_change_of_behaviour_is_found_reduced_and_blamed() {
    let out = tempfile::tempdir().unwrap();
    let (passed, report) = fuzz(&out, &["--profile", "signature", "--flags", "--vacuum --strip-eh --dae"]);
    assert!(!passed && report.contains(";; passes at fault: strip-eh\n"), "{report}");

    let file = std::fs::read_dir(out.path()).unwrap().next().unwrap().unwrap().path();
    let reduced = std::fs::read_to_string(&file).unwrap();
    assert!(reduced.lines().count() < 60, "{reduced}");
    let file = file.to_str().unwrap();
    assert!(!fuzz(&out, &["--replay", file]).0);
    assert_eq!(fuzz(&out, &["--replay", file, "--flags", "--vacuum"]), (true, "no difference\n".into()));
}
