//! Compression, encodings, line ends and the limits on size.

use std::io::{Read, Write, repeat};

use nearmost::formats::ReadOptions;

use super::{Trickle, fixtures, read, read_from, read_with};

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// `text` under each codec.
pub(super) fn packed(text: &[u8]) -> [Vec<u8>; 4] {
    let mut bzip2 = Vec::new();
    bzip2::read::BzEncoder::new(text, bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.include_checksum(true).unwrap();
    zstd.write_all(text).unwrap();
    [gzip(text), bzip2, zstd.finish().unwrap(), liblzma::encode_all(text, 0).unwrap()]
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_format_reads_the_same_in_every_wrapping() {
    for (name, bytes) in fixtures() {
        let text = String::from_utf8(bytes).unwrap().replace("Cy", "Zoë€");
        let clean = read_with(&name, &text, &ReadOptions::new());
        assert!(clean.error.is_none() && clean.updates.len() > 20, "{name}: {clean:?}");
        let marked = format!("\u{feff}{text}");
        let mut forms = vec![
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().as_bytes().to_vec(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            marked.into_bytes(),
        ];
        forms.extend(packed(&forms[4]));
        for (seed, form) in (0..).zip(&forms) {
            assert_eq!(read_with(&name, form, &ReadOptions::new()), clean, "{name}, form {seed}");
            let trickled = read_from(&name, Trickle::new(form, seed), &ReadOptions::new());
            assert_eq!(trickled, clean, "{name}, form {seed}, a few bytes at a time");
        }
    }
}

#[test]
fn all_members_of_an_archive_are_read() {
    for ((first, empty), last) in
        packed(b"a b\nc").into_iter().zip(packed(b"")).zip(packed(b" d\n"))
    {
        read([&empty[..], &first, &empty, &last].concat()).gives("+ a b; + c d");
    }
    read("BZh9 b\n").gives("+ BZh9 b");
}

#[test]
fn a_cut_off_archive_is_an_error_and_gives_no_half_line() {
    let text: String = (0..40).map(|i| format!("left{i} right{i}\n")).collect();
    let whole = read(&text).updates + "; ";
    for archive in packed(text.as_bytes()) {
        for len in 10..archive.len() {
            let outcome = read(&archive[..len]);
            outcome.fails_with(&["cut off"]);
            assert!(outcome.updates.is_empty() || whole.starts_with(&(outcome.updates + "; ")));
        }
    }
}

#[test]
fn mixed_encodings_are_a_bad_line() {
    for mixed in [&b"\xc3\xa9 a\nb \xe9\n"[..], b"\xe9 a\nb \xc3\xa9\n"] {
        assert_eq!(read(mixed).fails_with(&["input:2:", "--encoding"]).updates, "+ é a");
    }
}

#[test]
fn binary_data_is_named() {
    let mut rng = fastrand::Rng::with_seed(1);
    read((0..5000).map(|_| rng.u8(..)).collect::<Vec<_>>()).fails_with(&["binary data"]);
    read_from("input", repeat(0), &ReadOptions::new()).fails_with(&["binary data"]);
    read(b"PK\x03\x04\x14\0\0\0\x08\0").fails_with(&["zip"]);
    read("a b\nc\0 d\n").fails_with(&["input:2:", "NUL"]);
}

#[test]
fn endless_input_meets_a_limit() {
    for (start, limit) in [
        ("", "1 MiB"),
        ("a b\nc ", "1 MiB"),
        ("{\"source\":\"", "1 MiB"),
        ("<graphml><graph id=\"", "16 MiB"),
        ("graph [ label \"", "16 MiB"),
        ("{\"nodes\":[\"", "16 MiB"),
    ] {
        let skipping = ReadOptions::new().skip_bad_lines(true);
        read_from("input", start.as_bytes().chain(repeat(b'x')), &skipping).fails_with(&[limit]);
    }
}

#[test]
fn a_label_may_have_4_kib() {
    let texts = |len| {
        let label = "x".repeat(len);
        [
            format!("a b\n{label} b\nc d\ne f\ng h\n"),
            format!("{{\"node\":\"{label}\"}}"),
            format!("graph [ node [ id 1 label \"{label}\" ] ]"),
            format!("<graphml><graph><node id=\"{label}\"/></graph></graphml>"),
        ]
    };
    assert!(texts(4096).iter().all(|text| read(text).error.is_none()));
    texts(4097).iter().for_each(|text| _ = read(text).fails_with(&["4 KiB"]));
}

#[test]
fn a_compression_bomb_is_refused() {
    let megabyte = format!("#{}\n", "-".repeat(1 << 16)).repeat(16);
    let bomb = zstd::encode_all(megabyte.as_bytes(), 1).unwrap().repeat(10_000);
    read(bomb).fails_with(&["compression bomb"]);
}

#[test]
fn a_padded_archive_and_a_long_window_are_sound() {
    read([gzip(b"x y\n"), vec![0; 100_000]].concat()).gives("+ x y");
    read([gzip(b"x y\n"), vec![0, 0, 7, 7]].concat()).fails_with(&["damaged"]);
    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.write_all(b"x y\n").and_then(|()| zstd.flush()).unwrap();
    let mut frame = zstd.finish().unwrap();
    // The header's window descriptor, as `zstd --long=31` writes it into a pipe.
    frame[5] = (31 - 10) << 3;
    read(frame).gives("+ x y");
}

#[test]
fn a_json_value_may_be_cut_anywhere() {
    let json = r#"{"nodes":[{"id":"NaN, \"y]","x":[NaN,-Infinity,{"y":Infinity}]},{"id":2}],
        "links":[{"source":"NaN, \"y]","target":2}]}"#;
    for seed in 0..50 {
        read_from("input", Trickle::new(json.as_bytes(), seed), &ReadOptions::new())
            .gives(r#"+ "NaN, ""y]" 2"#);
    }
}
