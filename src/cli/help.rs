//! Groups the commands in `--help` by job, and puts examples under each.

use std::fmt::Write;

use clap::Command;

/// A command's name, and examples of it. The first is shown in the list of commands.
type Entry = (&'static str, &'static [&'static str]);

const JOBS: &[(&str, &[Entry])] = &[
    (
        "Follow a changing graph",
        &[
            (
                "stream",
                &[
                    "tail -n +1 -F calls.log | nearmost stream -k 5 --dashboard",
                    "producer | nearmost stream --graph start.txt --state run/ --metrics 9184",
                ],
            ),
            (
                "replay",
                &[
                    "nearmost replay calls.log --window 7d --every 1d --html calls.html",
                    "nearmost replay calls.log --group 3 --track sales --output csv",
                ],
            ),
            (
                "state",
                &[
                    "nearmost state info run/",
                    "nearmost state verify run/",
                    "nearmost state export run/ > graph.log",
                ],
            ),
        ],
    ),
    (
        "Measure one graph",
        &[
            (
                "inspect",
                &[
                    "nearmost inspect calls.xlsx",
                    "nearmost inspect calls.csv --missing NA --strict",
                ],
            ),
            (
                "rank",
                &[
                    "nearmost rank office.graphml -k 20 --group 5",
                    "nearmost rank calls.log --at-time 2024-03-01",
                ],
            ),
            (
                "scores",
                &[
                    "nearmost scores office.csv --measure closeness --output csv",
                    "nearmost scores web.txt.gz --samples 1000",
                ],
            ),
            ("median", &["nearmost median roads.mtx --largest-component"]),
            ("extremes", &["nearmost extremes roads.mtx --largest-component --distribution"]),
            (
                "distance",
                &[
                    "nearmost distance office.csv sales legal",
                    "nearmost distance web.txt.gz --landmarks 100 < pairs.txt",
                ],
            ),
        ],
    ),
    (
        "Ask other questions",
        &[
            ("reverse", &["nearmost reverse office.csv sales --measure closeness"]),
            ("layers", &["nearmost layers work.txt lunch.txt --combine and"]),
            ("prominent", &["nearmost prominent office.csv --method pagerank -k 100"]),
            ("difficulty", &["nearmost difficulty links.tsv --directed Zebra Moon"]),
            ("clicks", &["nearmost clicks paths.tsv --graph links.tsv"]),
        ],
    ),
    (
        "Set up",
        &[
            (
                "completions",
                &[
                    "nearmost completions zsh > ~/.zfunc/_nearmost",
                    "nearmost completions fish > ~/.config/fish/completions/nearmost.fish",
                ],
            ),
            ("man", &["nearmost man ~/.local/share/man/man1"]),
        ],
    ),
];

fn entries() -> impl Iterator<Item = &'static Entry> {
    JOBS.iter().flat_map(|(_, entries)| *entries)
}

/// The examples of the command that `words` name, such as `["state", "info"]`.
pub(super) fn examples(words: &[&str]) -> Vec<&'static str> {
    let call = format!("nearmost {} ", words.join(" "));
    let all = entries().flat_map(|(_, examples)| *examples).copied();
    match words {
        [] => entries().map(|(_, examples)| examples[0]).collect(),
        _ => all.filter(|example| example.contains(&call)).collect(),
    }
}

/// Lays out the help. This builds every command's flags, so it is kept off the usual start.
pub(super) fn decorate(mut program: Command) -> Command {
    program.build();
    let header = *program.get_styles().get_header();
    let template = format!(
        "{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{}\
         {header}Options of every command:{header:#}\n{{options}}\n\n\
         Run `nearmost help COMMAND` for a command's own options.\n",
        list_by_job(&program),
    );
    program.help_template(template).mut_subcommands(|command| with_examples(command, &[]))
}

fn list_by_job(program: &Command) -> String {
    let (header, literal) = (program.get_styles().get_header(), program.get_styles().get_literal());
    let mut list = String::new();
    for (job, entries) in JOBS {
        let _ = writeln!(list, "{header}{job}:{header:#}");
        for (name, examples) in *entries {
            if let Some(about) = program.find_subcommand(name).and_then(Command::get_about) {
                let _ = writeln!(list, "  {literal}{name:12}{literal:#} {about}");
                let _ = writeln!(list, "{:6}$ {}", "", examples[0]);
            }
        }
        list.push('\n');
    }
    list
}

fn with_examples(command: Command, parents: &[&str]) -> Command {
    let name = command.get_name().to_owned();
    let words = [parents, &[&name]].concat();
    let examples = examples(&words);
    if examples.is_empty() {
        return command;
    }
    let header = *command.get_styles().get_header();
    let text = format!("{header}Examples:{header:#}\n  $ {}", examples.join("\n  $ "));
    command.after_help(text).mut_subcommands(|inner| with_examples(inner, &words))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_has_examples(parent: &Command, parents: &[&str]) {
        let shown = |command: &&Command| !command.is_hide_set() && command.get_name() != "help";
        for command in parent.get_subcommands().filter(shown) {
            let words = [parents, &[command.get_name()]].concat();
            assert!(command.get_after_help().is_some(), "JOBS has no example of {words:?}");
            assert_has_examples(command, &words);
        }
    }

    #[test]
    fn every_command_has_a_job_and_an_example() {
        assert_has_examples(&crate::cli::command(), &[]);
    }

    #[test]
    fn every_example_is_a_valid_command_line() {
        for example in entries().flat_map(|(_, examples)| *examples) {
            let words = example.split(' ').skip_while(|&word| word != "nearmost");
            let words = words.take_while(|word| !["<", ">"].contains(word));
            if let Err(error) = crate::cli::command().try_get_matches_from(words) {
                panic!("{example}\n{error}");
            }
        }
    }
}
