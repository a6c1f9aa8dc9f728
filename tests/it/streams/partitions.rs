use std::collections::BTreeMap;

use rustix::process::Signal;
use serde_json::json;

use super::tools::{Folder, column, piped};

fn message(partition: u32, offset: u64, source: &str, target: &str) -> String {
    format!(
        "{}\n",
        json!({ "partition": partition, "offset": offset, "source": source, "target": target })
    )
}

#[test]
fn offsets_count_within_their_partition() {
    let folder = Folder::new();
    folder.piped("stream --state s", &message(0, 7, "a", "b")).json();
    assert_eq!(folder.run("state info s").last()["format"], 1);
    let later = [
        message(2, 3, "b", "c"),
        message(0, 7, "x", "y"),
        message(2, 3, "x", "y"),
        message(1, 0, "c", "d"),
    ];
    for _ in 0..2 {
        assert_eq!(folder.piped("stream --state s --strict", &later.concat()).last()["edges"], 3);
    }
    let info = folder.run("state verify s").last();
    assert_eq!([&info["format"], &info["offset"]], [2, 7]);
    assert_eq!(info["offsets"], json!({ "0": 7, "1": 0, "2": 3 }));
}

#[test]
fn a_jump_in_offsets_warns_once_or_fails_or_is_allowed() {
    let log = [
        message(1, 5, "a", "b"),
        message(0, 9, "b", "c"),
        message(1, 8, "c", "d"),
        message(0, 99, "d", "e"),
    ]
    .concat();
    for command in ["stream", "rank -"] {
        let warned = piped(&format!("{command} -q"), &log);
        assert_eq!(warned.last()["edges"], 4);
        assert_eq!(warned.stderr.matches("jump from").count(), 1, "{}", warned.stderr);
        piped(&format!("{command} --gaps fail --skip-bad-lines"), &log)
            .assert_refused(&["stdin:3", "partition 1 jump from 5 to 8"]);
        assert_eq!(piped(&format!("{command} -q --gaps allow"), &log).stderr, "");
    }
}

/// Under `--weight-is count`, an update that is lost or applied twice changes a score.
#[test]
fn partitions_resume_after_kills_with_nothing_lost_or_applied_twice() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut contact = |partition, offset| {
        message(partition, offset, &format!("n{}", rng.u8(..9)), &format!("n{}", rng.u8(..9)))
    };
    let topic: Vec<Vec<_>> = (0..3)
        .map(|partition| (0..200).map(|offset| contact(partition, offset)).collect())
        .collect();
    let (folder, flags) = (Folder::new(), "stream --weight-is count --emit all --gaps fail");
    let mut stored: BTreeMap<usize, usize> = BTreeMap::new();
    for round in 1..=6 {
        // A consumer starts somewhat before each stored offset, and mixes the partitions anew.
        let mut rest: Vec<_> = (0..3)
            .map(|at| &topic[at][stored.get(&at).unwrap_or(&0).saturating_sub(rng.usize(..5))..])
            .collect();
        let mut feed = String::new();
        while !rest.is_empty() {
            let at = rng.usize(..rest.len());
            feed += rest[at].split_off_first().unwrap();
            rest.retain(|messages| !messages.is_empty());
        }
        if round == 6 {
            let (last, unbroken) = (
                folder.piped(&format!("{flags} --state s"), &feed).last(),
                piped(flags, &topic.concat().concat()).last(),
            );
            assert_eq!([&last["seq"], &last["top"]], [&json!(600), &unbroken["top"]]);
            break;
        }
        let mut live = folder.start(&format!("{flags} --state s --checkpoint-every 50"));
        live.send(&feed.split_inclusive('\n').take(100).collect::<String>());
        (0..rng.usize(2..60)).for_each(|_| drop(live.report()));
        live.signal(Signal::KILL);
        live.status();
        stored =
            serde_json::from_value(folder.run("state info s").last()["offsets"].take()).unwrap();
    }
}

#[test]
fn a_state_remembers_to_report_only_a_new_leader_or_new_members() {
    let log = "+ a b; + b c; + c d; + c e; + c f; + f g;";
    assert_eq!(
        column(&piped("stream -k 2 --track a --emit leader", log).json(), "seq"),
        "0 1 2 4 6"
    );
    assert_eq!(column(&piped("stream -k 2 --emit members", log).json(), "seq"), "0 1 3 6");
    let folder = Folder::new();
    folder.piped("stream -k 2 --emit leader --state s", "").json();
    assert_eq!(column(&folder.piped("stream --state s", log).json(), "seq"), "0 1 2 4 6");
}
