//! The real program, killed or out of space.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use super::seq;
use crate::streams::tools::{Folder, random_log};
use crate::support::Run;

/// What a repeated report must keep, for each whole line of some output.
fn by_seq(output: &str) -> BTreeMap<u64, Value> {
    let whole = output.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    let reports = whole.map(|line| serde_json::from_str::<Value>(line).unwrap());
    reports
        .map(|r| (r["seq"].as_u64().unwrap(), json!([r["top"], r["group"], r["edges"]])))
        .collect()
}

#[test]
fn kills_change_no_byte_and_only_repeat_reports() {
    for flags in
        ["--group 3", "--every 7s --emit changes --weight-is count", "--every 3 --emit members"]
    {
        kill_again_and_again(&format!("replay u.log -k 5 --window 400s --threads 1 {flags}"), 70);
    }
}

/// After its opening report, each run must print a stretch of an unbroken run's lines, and start
/// no later than where the runs before it got to.
fn kill_again_and_again(flags: &str, all_kills: u32) {
    let folder = Folder::new();
    folder.write("u.log", &random_log(1500, 25, 1));
    let unbroken = folder.run(flags).stdout;
    let expected: Vec<_> = unbroken.split_inclusive('\n').skip(1).collect();
    assert!(expected.len() > 50, "{}", expected.len());

    let (mut rng, mut kills) = (fastrand::Rng::with_seed(1), 0);
    // A run can finish before its kill, so there are as many states as the kills take.
    for round in 0.. {
        let args = format!("{flags} --state s{round} --checkpoint-every {}", rng.u32(5..60));
        let (mut printed, mut last_seq) = (0, None);
        loop {
            let mut command = folder.command(&args);
            let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            let (mut stdout, mut output) =
                (BufReader::new(child.stdout.take().unwrap()), String::new());
            if kills < all_kills {
                for _ in 0..rng.usize(..8) {
                    stdout.read_line(&mut output).unwrap();
                }
                std::thread::sleep(Duration::from_micros(rng.u64(..3000)));
                child.kill().unwrap();
            }
            stdout.read_to_string(&mut output).unwrap();
            let ended = child.wait_with_output().unwrap();
            let lines: Vec<_> =
                output.split_inclusive('\n').filter(|it| it.ends_with('\n')).skip(1).collect();
            let start = (0..=printed).rfind(|&start| expected[start..].starts_with(&lines));
            printed =
                printed.max(start.unwrap_or_else(|| panic!("{flags}:\n{output}")) + lines.len());
            last_seq = last_seq.max(by_seq(&output).into_keys().last());
            if ended.status.code().is_some() {
                assert!(ended.status.success(), "{ended:?}");
                break;
            }
            kills += 1;
        }
        // An opening report can stand for the one that the end of the input adds.
        assert!(printed + 1 >= expected.len() && last_seq == Some(1500), "{flags}: {printed}");
        assert_eq!(folder.run(&format!("state verify s{round}")).last()["seq"], 1500);
        if kills == all_kills {
            break;
        }
    }
}

#[test]
fn a_full_disk_is_an_error_and_not_a_loss() {
    let folder = Folder::new();
    let chain = (0..4000).map(|n| format!("+ hub-{} a-long-label-{n}\n", n % 7));
    folder.write("u.log", &chain.collect::<String>());
    let flags = "replay u.log -k 1 --every 100";

    let mut limited = Command::new("sh");
    let script = format!("ulimit -f 40 && exec \"$0\" {flags} --state s --checkpoint-every 100");
    limited.args(["-c", &script, env!("CARGO_BIN_EXE_nearmost")]).current_dir(folder.path(""));
    let run = Run::of(limited, "");
    assert!(run.status == Some(1) && run.stderr.contains("cannot write s/"), "{}", run.stderr);
    let mut printed = by_seq(&run.stdout);
    assert!((100..=seq(&folder)).contains(printed.keys().last().unwrap()));

    printed.extend(by_seq(&folder.run(&format!("{flags} --state s")).stdout));
    assert_eq!(printed, by_seq(&folder.run(flags).stdout));
}
