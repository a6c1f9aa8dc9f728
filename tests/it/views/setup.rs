use std::fs;
use std::process::Command;

use crate::support::run;

#[test]
fn help_lists_commands_by_job_with_an_example_under_each() {
    let help = run(&["--help"], "").stdout;
    let lines: Vec<_> = help.lines().map(str::trim).collect();
    let job = lines.iter().position(|&line| line == "Measure one graph:").expect(&help);
    assert!(lines[job + 3].starts_with("rank "), "{help}");
    assert!(lines[job + 4].starts_with("$ nearmost rank "), "{help}");
    let commands = lines.windows(2).filter(|pair| pair[1].starts_with("$ nearmost"));
    let mut summaries: Vec<_> =
        commands.map(|pair| pair[0].split_once("  ").unwrap().1.trim()).collect();
    summaries.sort_unstable();
    assert!(summaries.windows(2).all(|pair| pair[0] != pair[1]), "{help}");
    for call in [&["state", "export", "--help"][..], &["help", "state", "export"]] {
        assert!(run(call, "").stdout.contains("Examples:\n  $ nearmost state export "));
    }
}

#[test]
fn every_shell_gets_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = run(&["completions", shell], "").stdout;
        assert!(script.contains("replay") && script.contains("dashboard"), "{shell}");
    }
    run(&["completions", "csh"], "").assert_refused(&["bash", "zsh"]);
}

#[test]
fn bash_completes_a_flag() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("script"), run(&["completions", "bash"], "").stdout).unwrap();
    let press_tab = ". ./script; COMP_WORDS=(nearmost replay --dash); COMP_CWORD=2; \
                     _nearmost nearmost --dash replay; echo \"${COMPREPLY[@]}\"";
    let output = Command::new("bash").args(["-c", press_tab]).current_dir(&folder).output();
    assert_eq!(output.unwrap().stdout, b"--dashboard\n");
}

#[test]
fn each_command_gets_a_man_page_with_its_flags_and_examples() {
    let folder = tempfile::tempdir().unwrap();
    let pages = folder.path().join("man/man1");
    assert_eq!(run(&["man", pages.to_str().unwrap()], "").status, Some(0));
    let page = |name| fs::read_to_string(pages.join(name)).unwrap();
    assert!(page("nearmost.1").contains(r"nearmost\-replay(1)"));
    assert!(page("nearmost-replay.1").contains(r"\-\-window"));
    assert!(page("nearmost-state-info.1").contains(".SH EXAMPLES\n.nf\nnearmost state info"));
    assert!(!pages.join("nearmost-help.1").exists());
}
