//! A followed file that is truncated, or is not there yet.

use std::fs::File;
use std::io::Write;

use crate::streams::tools::{Folder, top};

const FOLLOW: &str = "replay app.log --follow --emit all";

#[test]
fn the_header_outlasts_a_truncation() {
    let folder = Folder::new();
    let live = folder.write("app.log", "n,source,target,time; 1,x,y,1700000000;").start(FOLLOW);
    live.report_of(1);
    folder.write("app.log", "2,y,z,1700000005;");
    assert_eq!(top(&live.report_of(2)), "y:2.0 x:1.5 z:1.5");
    folder.write("app.log", "target,source; q,y;");
    assert!(top(&live.report_of(3)).starts_with("y:3.0"));
}

#[test]
fn a_writer_may_go_on_at_its_old_offset_and_in_mid_line() {
    for (half, rest) in [("", ""), ("+ y lo", "ng 1\n"), ("lo", "ng y\n")] {
        for state in ["", "--state s"] {
            let folder = Folder::new();
            let mut writer = File::create(folder.path("app.log")).unwrap();
            let live = folder.start(&format!("{FOLLOW} {state}"));
            for (seq, node) in (1..).zip(["p", "q", "r"]) {
                let rest = if seq > 1 { rest } else { "" };
                writer.write_all(format!("{rest}+ x {node}\n{half}").as_bytes()).unwrap();
                assert_eq!(live.report_of(seq)["nodes"], seq + 1, "{half}");
                writer.set_len(0).unwrap();
            }
        }
    }
}

#[test]
fn a_file_that_is_not_there_yet_is_awaited() {
    let folder = Folder::new();
    let live = folder.write("start", "p q;").start(&format!("{FOLLOW} --graph start"));
    live.report_of(0);
    folder.write("app.log", "x y;");
    assert_eq!(live.report_of(1)["edges"], 2);
}
