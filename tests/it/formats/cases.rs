//! Tables of small inputs, each with a command and what that must give.

use serde_json::Value;

use crate::support::{Run, run};

/// An input, in which ` / ` ends a line; the command, by default `rank`; and the expectations.
///
/// These are divided by ` & `. Each is `NODE with SCORE` for the leader, `FIELD=JSON` for the last
/// report, or `warns: TEXT`, `notes: TEXT` or `refused: TEXT`. No other warning may be given.
pub(super) type Case<'a> = (&'a str, &'a str, &'a str);

#[track_caller]
pub(super) fn check(cases: &[Case<'_>]) {
    let failure = |&(input, flags, expected): &Case<'_>| {
        let mut args: Vec<_> = flags.split_whitespace().map(|it| it.trim_matches('\'')).collect();
        match args.first() {
            Some(&"stream") => {}
            Some(command) if !command.starts_with('-') => args.insert(1, "-"),
            _ => drop(args.splice(..0, ["rank", "-"])),
        }
        let run = run(&args, input.replace(" / ", "\n") + "\n");
        (!holds(&run, expected)).then(|| format!("{input}\n  {flags}: {expected}\n  {run:?}\n"))
    };
    let failures: String = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{failures}");
}

pub(super) fn holds(run: &Run, expected: &str) -> bool {
    let last = run.stdout.lines().last().and_then(|line| serde_json::from_str(line).ok());
    let report: Value = last.unwrap_or_default();
    let says = |kind: &str, text: &str| {
        run.stderr.lines().any(|it| it.starts_with(kind) && it.contains(text))
    };
    let fraction = |text: &str| {
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap()
    };
    let is_met = |part: &str| match (
        part.split_once(": "),
        part.rsplit_once(" with "),
        part.split_once('='),
    ) {
        (Some(("warns", text)), ..) => says("warning", text),
        (Some(("notes", text)), ..) => says("note", text),
        (Some(("refused", text)), ..) => says("error", text),
        (_, Some((node, score)), _) => {
            report["top"][0]["node"] == node && report["top"][0]["score"] == fraction(score)
        }
        (.., Some((field, value))) => {
            report[field] == serde_json::from_str::<Value>(value).unwrap()
        }
        _ => panic!("{part:?} is no expectation"),
    };
    run.status == Some(if expected.contains("refused: ") { 2 } else { 0 })
        && says("warning", "") == expected.contains("warns: ")
        && expected.split(" & ").all(is_met)
}
