//! The program among shells and supervisors: signals, limits and the state of stdout.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use super::tools::{Folder, piped, random_log, wait_until};
use crate::support::Run;

/// Runs a script in which `$0` is the program.
fn shell(folder: &Folder, script: &str) -> Run {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_nearmost")]).current_dir(folder.path(""));
    Run::of(command, "")
}

#[test]
fn a_hangup_ends_a_run_as_sigterm_does() {
    // Under `nohup` a child would ignore the signal too. One that is caught here is not ignored there.
    signal_hook::flag::register(Signal::HUP.as_raw(), std::sync::Arc::default()).unwrap();
    let folder = Folder::new();
    let mut live = folder.start("stream --emit final --html page.html --state s");
    live.send("a b;");
    wait_until("it is applied", || folder.run("state info s").stdout.contains("\"seq\":1"));
    live.signal(Signal::HUP);
    let run = live.wait();
    assert!(run.status == Some(129) && run.stdout.contains("\"edges\":1"), "{run:?}");
    assert!(folder.path("page.html").exists());
}

#[test]
fn a_run_under_nohup_outlives_a_hangup() {
    let folder = Folder::new();
    let script = "trap '' HUP; mkfifo in; \"$0\" stream <in >out & exec 3>in
        until [ -s out ]; do sleep 0.01; done; kill -HUP $!; sleep 0.1; echo a b >&3; exec 3>&-; wait $!";
    assert_eq!(shell(&folder, script).status, Some(0));
}

#[test]
fn the_program_dies_of_sigint_so_that_a_script_stops_too() {
    let mut command = Folder::new().command("stream");
    let mut child =
        command.current_dir("/").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let _stdin = child.stdin.take();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn appended_output_starts_a_new_line_and_has_one_header() {
    let folder = Folder::new();
    folder.write("out", "{\"seq\":7,\"no");
    shell(&folder, "echo a b | \"$0\" stream --emit final >>out");
    let text = std::fs::read_to_string(folder.path("out")).unwrap();
    assert!(text.starts_with("{\"seq\":7,\"no\n{\"seq\":1,"), "{text}");

    let run = shell(
        &folder,
        "for v in b c; do echo a $v | \"$0\" stream --state s --output csv >>csv; done; cat csv",
    );
    assert_eq!((run.stdout.matches("seq,").count(), run.stdout.matches("\n2,").count()), (1, 3));
}

#[test]
fn a_non_blocking_stdout_is_waited_for() {
    let folder = Folder::new();
    folder.write("u.log", &random_log(3000, 10, 1));
    for args in ["replay u.log --emit all", "scores u.log"] {
        let (mut reader, writer) = std::io::pipe().unwrap();
        rustix::io::ioctl_fionbio(&writer, true).unwrap();
        let mut filled = 0;
        while let Ok(count) = rustix::io::write(&writer, &[b' '; 4096]) {
            filled += count;
        }
        let mut child = folder.command(args).stdout(writer).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(300));
        let mut text = String::new();
        reader.read_to_string(&mut text).unwrap();
        assert!(child.wait().unwrap().success(), "{args}");
        assert_eq!(text[filled..], folder.run(args).stdout);
    }
}

#[test]
fn running_out_of_memory_is_an_error_and_loses_nothing() {
    let folder = Folder::new();
    let endless = "awk 'BEGIN { for (;;) print n++ pad, 0 }' pad=x | awk '{ printf \"%s%01000d %s\\n\", $1, 0, $2 }'";
    let flags = "stream --state s --no-sync --threads 1 -k 0 --every 5000";
    let run = shell(&folder, &format!("{endless} | (ulimit -v 150000; \"$0\" {flags})"));
    assert!(
        run.status == Some(1) && run.stderr.contains("error: "),
        "{:?} {}",
        run.status,
        run.stderr
    );
    let last: serde_json::Value = serde_json::from_str(run.stdout.lines().last().unwrap()).unwrap();
    assert!(folder.run("state info s").last()["seq"].as_u64() >= last["seq"].as_u64());

    let run = shell(&folder, &format!("{endless} | (ulimit -v 150000; \"$0\" rank -)"));
    assert!(run.status == Some(1) && run.stderr.contains("out of memory"), "{run:?}");
}

#[test]
fn endless_looks_are_refused_at_once() {
    let log = "+ a b 0; + b c 86400;";
    piped("stream --every 1ms", log).assert_refused(&[
        "stdin:2",
        "1000000 boundaries",
        "--emit changes",
    ]);
    assert_eq!(piped("stream --every 1ms --emit changes", log).last()["edges"], 2);
}

#[test]
fn warnings_outlast_quiet_and_strict_makes_them_errors() {
    for (args, input, words) in [
        ("rank -", "a b; - a bb;", "stdin:2: the deletion names \"bb\""),
        ("stream", "a b; - bb;", "stdin:2: the deletion names \"bb\""),
        ("rank - --track a,b", "a b;", "one --track for each"),
        ("stream --track anne", "ann b;", "did you mean \"ann\""),
    ] {
        let run = piped(&format!("{args} -q"), input);
        assert!(run.status == Some(0) && run.stderr.starts_with("warning: "), "{run:?}");
        piped(&format!("{args} --strict"), input).assert_refused(&[words]);
    }
    for (args, input) in
        [("stream --track a", "a b; - a;"), ("stream --window 1", "+ a b 1; @ 5; - a b 6;")]
    {
        assert_eq!(piped(&format!("{args} -q --strict"), input).stderr, "");
    }
}
