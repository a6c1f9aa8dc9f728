//! Runs the recipes of the manual as they stand there. `.ci/recipes` installs the tools.

mod kafka;

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::streams::tools::Folder;
use crate::support::Run;

/// The code under a heading.
fn recipe(heading: &str) -> String {
    let page = std::fs::read_to_string("docs/recipes.md").unwrap();
    let section = page.split_once(&format!("\n## {heading}\n")).unwrap().1;
    section.split("```").nth(1).unwrap().split_once('\n').unwrap().1.to_owned()
}

/// Runs code in a folder, with the program on the path.
fn interpreter(program: &str, code: &str, folder: &Folder) -> Command {
    let bin = Path::new(env!("CARGO_BIN_EXE_nearmost")).parent().unwrap();
    let mut command = Command::new(program);
    command.args(["-c", code]).current_dir(folder.path(""));
    command.env("PATH", format!("{}:{}", bin.display(), std::env::var("PATH").unwrap()));
    command
}

fn python(before: &str, heading: &str, after: &str) {
    let program = std::env::var("PYTHON").unwrap_or("python3".into());
    let code = [before, &recipe(heading), after].join("\n");
    let run = Run::of(interpreter(&program, &code, &Folder::new()), "");
    assert_eq!(run.status, Some(0), "{}", run.stderr);
}

/// A command and all that it starts, which are killed together.
struct Group(Child);

impl Group {
    fn start(command: &mut Command) -> Self {
        Self(command.process_group(0).spawn().unwrap())
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs pandas"]
fn pandas_keeps_the_order_of_equal_times_and_odd_labels() {
    let frame = r#"
import pandas
rows = [("insert", "NA", "@ann", "2024-01-02"), ("insert", "NA", "007", "2024-01-01")]
for n in range(40):
    rows += [("insert", "@ann", f"x{n}", "2024-01-02"), ("delete", "@ann", f"x{n}", "2024-01-02")]
frame = pandas.DataFrame(rows, columns=["op", "caller_id", "callee_id", "at"])
frame["at"] = pandas.to_datetime(frame["at"])"#;
    let check = r#"
last = ranks[ranks.seq == len(rows)]
assert list(zip(last.node, last.score)) == [("NA", 2), ("007", 1.5), ("@ann", 1.5)], last"#;
    python(frame, "pandas", check);
}

#[test]
#[ignore = "needs NetworkX"]
fn networkx_gets_its_own_scores() {
    let graph = r#"
import networkx
graph = networkx.relabel_nodes(networkx.gnm_random_graph(30, 50, 1, True), "node {}".format)"#;
    let check = r#"
theirs = networkx.harmonic_centrality(graph)
for entry, best in zip(top, sorted(theirs.values())[::-1][:10], strict=True):
    assert max(abs(entry["score"] - it) for it in (best, theirs[entry["node"]])) < 1e-9, entry"#;
    python(graph, "NetworkX", check);
}

#[test]
#[ignore = "needs jq"]
fn jq_names_the_leader_and_long_ids_stay_apart() {
    let post = |from: u64, to: u64| {
        format!(r#"{{"user":{{"id":{from}}},"reply_to":{to},"created":"2024-01-31"}}"#)
    };
    let (even, odd, folder) = (1 << 53, (1 << 53) + 1, Folder::new());
    folder.write("posts.json", &format!("[{},{}]", post(even, odd), post(5, odd)));
    let run = Run::of(interpreter("bash", &recipe("JSON and jq"), &folder), "");
    assert_eq!(run.stdout, format!("{even}\n{odd}\n"), "{run:?}");
}

#[test]
fn tail_passes_on_the_whole_file_and_what_follows() {
    let folder = Folder::new();
    folder.write("calls.log", &(0..12).map(|n| format!("x y{n}\n")).collect::<String>());
    let code = recipe("A growing log").trim().to_owned() + " --emit all";
    let mut tail = Group::start(interpreter("bash", &code, &folder).stdout(Stdio::piped()));
    let mut reports = BufReader::new(tail.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    folder.append("calls.log", "x z;");
    assert!(reports.find(|it| it.contains(r#""target":"z""#)).unwrap().contains(r#""edges":13"#));
}
