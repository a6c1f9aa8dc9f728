//! The Kafka recipe, against librdkafka's mock broker on loopback. Its topics have four partitions.

use std::fs::{self, File};
use std::process::Command;

use serde_json::Value;

use super::{Group, interpreter, recipe};
use crate::streams::tools::{Folder, wait_until};
use crate::support::Run;

struct Kafka {
    folder: Folder,
    address: String,
    _broker: Group,
}

impl Kafka {
    /// The mock lives inside a producer, which waits for its input for ever.
    fn start() -> Self {
        let folder = Folder::new();
        let code = "sleep infinity | kcat -P -b '' -t unused -X test.mock.num.brokers=1 2>broker";
        let broker = Group::start(&mut interpreter("bash", code, &folder));
        let address = || {
            let log = fs::read_to_string(folder.path("broker")).ok()?;
            Some(log[log.find("127.0.0.1:")?..].split_once('\n')?.0.to_owned())
        };
        wait_until("the broker listens", || address().is_some());
        Self { address: address().unwrap(), folder, _broker: broker }
    }

    fn produce(&self, partition: usize, messages: &str) {
        let mut kcat = Command::new("kcat");
        kcat.args(["-P", "-b", &self.address, "-t", "contacts", "-p", &partition.to_string()]);
        assert_eq!(Run::of(kcat, messages).status, Some(0));
    }

    fn recipe(&self) -> Command {
        let mut script = interpreter("bash", &recipe("Kafka"), &self.folder);
        script.env("BROKER", &self.address).env("STATE", "s");
        script
    }

    /// Runs the recipe until the state has had at least `seq` updates, and then kills it.
    fn consume_to(&self, seq: u64) -> Value {
        let mut script =
            Group::start(self.recipe().stdout(File::create(self.folder.path("out")).unwrap()));
        wait_until("the updates are applied", || {
            assert_eq!(script.0.try_wait().unwrap(), None);
            let info = self.folder.run("state info s");
            info.status == Some(0) && info.last()["seq"].as_u64() >= Some(seq)
        });
        drop(script);
        wait_until("the state is free", || {
            File::open(self.folder.path("s/lock")).unwrap().try_lock().is_ok()
        });
        self.folder.run("state info s").last()
    }
}

fn edge(source: impl std::fmt::Display, target: impl std::fmt::Display) -> String {
    format!("{{\"source\":{source},\"target\":{target}}}\n")
}

#[test]
#[ignore = "needs kcat and jq"]
fn several_partitions_resume_after_kills_with_each_message_applied_once() {
    let (kafka, mut sent) = (Kafka::start(), 0);
    for round in 0..4 {
        for partition in (0..4).filter(|&partition| partition != round) {
            let ids = sent..sent + 2000;
            kafka.produce(
                partition,
                &ids.map(|id: u64| edge(id / 50, (1 << 53) + id)).collect::<String>(),
            );
            sent += 2000;
        }
        kafka.consume_to(sent - 5000);
    }
    let info = kafka.consume_to(sent);
    assert_eq!([&info["seq"], &info["edges"], &info["nodes"]], [sent, sent, sent + sent / 50]);
    assert_eq!(info["offsets"], serde_json::json!({"0": 5999, "1": 5999, "2": 5999, "3": 5999}));
}

#[test]
#[ignore = "needs kcat and jq"]
fn a_malformed_message_is_a_bad_line() {
    let kafka = Kafka::start();
    kafka.produce(1, &format!("{}{{\"source\":1,\n{}", edge(1, 2), edge(2, 3)));
    Run::of(kafka.recipe(), "").assert_refused(&["stdin:2:", "\"offset\":1"]);
    assert_eq!(kafka.folder.run("state info s").last()["seq"], 1);
}

#[test]
#[ignore = "needs kcat and jq"]
fn it_fails_once_retention_has_passed_the_stored_offset() {
    let kafka = Kafka::start();
    kafka.produce(2, &edge(1, 2));
    kafka.consume_to(1);
    // The mock keeps 5 MB of a partition.
    kafka.produce(2, &edge(1, format!("2,\"filler\":\"{}\"", "x".repeat(3000))).repeat(3000));
    let run = Run::of(kafka.recipe(), "");
    assert!(run.status == Some(1) && run.stderr.contains("ffset out of range"), "{run:?}");
    assert_eq!(kafka.folder.run("state info s").last()["seq"], 1);
}
