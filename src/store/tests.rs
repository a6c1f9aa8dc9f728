use super::*;
use crate::model::graph::Graph;
use crate::model::time::Time;
use crate::model::update::Update;

fn saved() -> Vec<u8> {
    let graph = Graph::undirected([("a", "b"), ("b", "c")]);
    let mut engine = Engine::builder().graph(graph).build().unwrap();
    engine.report().unwrap();
    let mut bytes = Vec::new();
    save(&engine, &mut bytes).unwrap();
    bytes
}

#[test]
fn a_newer_format_is_refused_as_such() {
    let mut bytes = saved();
    bytes[8] = 3;
    let checksum = crc32fast::hash(&bytes[..40]);
    bytes[40..44].copy_from_slice(&checksum.to_le_bytes());
    let message = restore(bytes.as_slice()).unwrap_err().to_string();
    assert!(message.contains("format 3") && message.contains("upgrade"), "{message}");
}

#[test]
fn a_cache_of_another_version_is_discarded() {
    let bytes = saved();
    let header = Header::parse(&bytes).unwrap();
    let layout::Frame::Whole(durable) = header.frame(&bytes, HEADER_BYTES) else { panic!() };
    let mut other = bytes[..durable.end].to_vec();
    header.push_frame(&mut other, 0, |body| body.extend(b"\x01\xff\xff\xff\xffanything"));
    assert_eq!(restore(other.as_slice()).unwrap().report().unwrap().top()[0].node(), "b");
}

/// A checksum proves that the bytes are as written, not that they make sense.
#[test]
fn altered_bodies_with_valid_checksums_never_panic() {
    let bytes = saved();
    let header = Header::parse(&bytes).unwrap();
    let layout::Frame::Whole(durable) = header.frame(&bytes, HEADER_BYTES) else { panic!() };
    let mut refused = 0;
    for at in 0..durable.len() {
        for value in [0, 1, 2, 3, 100, 251, 252, 253, 254, 255] {
            let mut body = bytes[durable.clone()].to_vec();
            body[at] = value;
            let mut file = header.to_bytes();
            header.push_frame(&mut file, 0, |out| out.extend(body));
            match restore(file.as_slice()) {
                Ok(mut engine) => assert!(engine.report().unwrap().edges() <= 2),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn every_part_of_an_update_counts_in_its_digest() {
    let plain = Update::insert("a", "bc");
    let updates = [
        plain,
        Update::insert("ab", "c"),
        Update::insert("bc", "a"),
        Update::delete("a", "bc"),
        plain.at(Time::from_seconds(0)),
        plain.at(Time::from_nanos(1 << 64)),
        plain.never_expiring(),
        plain.with_offset(0),
    ];
    let hashes = updates.map(|update| {
        let mut mark = Mark::default();
        mark.pass(Digest::of(&update));
        mark.hash
    });
    assert_eq!(std::collections::BTreeSet::from(hashes).len(), updates.len());
}

/// The directory in `fixtures/` pins the rest of the format.
#[test]
fn the_entries_and_hashes_of_format_1_never_change() {
    use format1::{Entry, Updates};
    let updates = [
        Update::insert("a", "é").at(Time::from_nanos(-1)).with_offset(251),
        Update::insert("a", "b").never_expiring(),
        Update::delete("a", "b"),
        Update::add_node("a"),
        Update::remove_node("a"),
        Update::tick(Time::from_nanos(2)),
    ];
    let mut stream = Mark::default();
    updates.iter().for_each(|update| stream.pass(Digest::of(update)));
    let updates = updates.map(Into::into).into();
    let mut bytes = Vec::new();
    let entry = Updates { step: true, stream: stream.into(), log: None, updates };
    format1::encode(&Entry::Updates(entry), &mut bytes);
    format1::encode(&Entry::Printed(7), &mut bytes);
    let expected = [
        &b"\0\x01\x06\xfd"[..],
        &0x86e8_11ff_759f_efe7_u64.to_le_bytes(),
        b"\0\x06",
        b"\0\x01a\x02\xc3\xa9\x01\x01\0\x01\xfb\xfb\0",
        b"\0\x01a\x01b\0\x01\0",
        b"\x01\x01a\x01b\0\0\0",
        b"\x02\x01a\0\0\0",
        b"\x03\x01a\0\0\0",
        b"\x04\x01\x04\0\0",
        b"\x02\x07",
    ];
    assert_eq!(bytes, expected.concat());
}
