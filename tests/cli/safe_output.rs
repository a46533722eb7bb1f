//! Output is written whole or not at all, wherever it goes.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use crate::sandbox::{BINARY, Finished, PRIMES, Sandbox};

/// Runs `script` in a shell whose `$0` is the binary.
fn shell(sandbox: &Sandbox, script: &str) -> Finished {
    Finished::of(sandbox.command("sh", "-c").args([script, BINARY]))
}

fn mode(sandbox: &Sandbox, name: &str) -> u32 {
    fs::metadata(sandbox.path(name)).unwrap().mode() & 0o777
}

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn input_and_output_may_be_one_file() {
    let sandbox = Sandbox::with(PRIMES);
    let expected = sandbox.output("-Oz");
    sandbox.run("in -Oz -o in").succeeded();
    assert_eq!(sandbox.read("in"), expected);
    assert_eq!(sandbox.names(), ["in"]);
}

/// A limit on file size stops a write half way, as a full disk does.
#[test]
fn a_write_that_fails_or_is_killed_leaves_the_old_file() {
    let sandbox = Sandbox::with(PRIMES);
    shell(&sandbox, r#"trap '' XFSZ; ulimit -f 1; exec "$0" in -S -o in"#).failed_with("cannot write in");
    assert_eq!(sandbox.names(), ["in"]);
    assert_eq!(shell(&sandbox, r#"ulimit -c 0; ulimit -f 1; exec "$0" in -S -o in"#).code, None);
    assert_eq!(sandbox.read("in"), PRIMES.as_bytes());
}

#[test]
fn no_file_is_replaced_unless_all_can_be() {
    let sandbox = Sandbox::with(PRIMES);
    sandbox.write("map", "old");
    sandbox.run("in --symbolmap=map -o absent/out").failed_with("cannot write absent/out: No such file");
    assert_eq!(sandbox.read("map"), b"old");
    assert_eq!(sandbox.names(), ["in", "map"]);
}

#[test]
fn a_read_only_folder_or_file_is_left_alone() {
    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::with(PRIMES);
    sandbox.write("out", "old");
    // Modes do not bind root, which runs a copy of the binary as another user. A child makes the copy,
    // since a file that any thread has had open for writing may be busy.
    let is_root = fs::metadata(sandbox.path("in")).unwrap().uid() == 0;
    shell(&sandbox, r#"cp "$0" copy; chmod 755 copy in"#).succeeded();
    for (folder_mode, file_mode) in [(0o555, 0o666), (0o777, 0o444)] {
        set_mode(&sandbox, "out", file_mode);
        set_mode(&sandbox, ".", folder_mode);
        let mut command = sandbox.command(sandbox.path("copy"), "in -o out");
        Finished::of(if is_root { command.uid(NOBODY) } else { &mut command })
            .failed_with("Permission denied");
        assert_eq!(sandbox.read("out"), b"old");
    }
}

#[test]
fn an_old_file_keeps_its_mode_and_a_new_one_follows_the_umask() {
    let sandbox = Sandbox::with(PRIMES);
    set_mode(&sandbox, "in", 0o751);
    shell(&sandbox, r#"umask 027; "$0" in -o new && "$0" in -o in"#).succeeded();
    assert_eq!((mode(&sandbox, "in"), mode(&sandbox, "new")), (0o751, 0o640));
}

#[test]
fn symbolic_links_are_written_through() {
    let sandbox = Sandbox::with(PRIMES);
    fs::create_dir(sandbox.path("folder")).unwrap();
    symlink("folder/second", sandbox.path("first")).unwrap();
    symlink("real", sandbox.path("folder/second")).unwrap();
    // The links dangle at first, and then lead to a file.
    for flags in ["", "-Oz"] {
        sandbox.run(&format!("in {flags} -o first")).succeeded();
        assert_eq!(sandbox.read("folder/real"), sandbox.output(flags));
        assert!(sandbox.path("first").is_symlink() && sandbox.path("folder/second").is_symlink());
    }
    symlink("loop", sandbox.path("loop")).unwrap();
    sandbox.run("in -o loop").failed_with("cannot write loop");
}

#[test]
fn pipes_and_descriptors_are_written_in_place() {
    let sandbox = Sandbox::with(PRIMES);
    let expected = sandbox.output("");
    assert_eq!(sandbox.run("in -o /dev/stdout").succeeded().stdout, expected);
    shell(&sandbox, r#"printf x > log; "$0" in -o /dev/stdout >> log"#).succeeded();
    assert_eq!(sandbox.read("log"), [b"x", &expected[..]].concat());
    let piped = shell(&sandbox, r#"mkfifo pipe; cat pipe & "$0" in -o pipe; wait"#).succeeded();
    assert_eq!(piped.stdout, expected);
    assert!(fs::metadata(sandbox.path("pipe")).unwrap().file_type().is_fifo());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error() {
    let sandbox = Sandbox::with(PRIMES);
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for line in ["in -o -", "in -o /dev/stdout"] {
        Finished::of(sandbox.command(BINARY, line).stdout(full())).failed_with("No space left");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_after_files_are_written() {
    let sandbox = Sandbox::with(PRIMES);
    for line in ["in -S -o -", "--help", "in --print -o out"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Finished::of(sandbox.command(BINARY, line).stdout(writer)).succeeded().stderr, "");
    }
    assert_eq!(sandbox.read("out"), sandbox.output(""));
}
