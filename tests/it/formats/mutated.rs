//! Damaged input gives updates or a refusal, never a panic, whatever the format and the options.

use clap::ValueEnum;
use nearmost::formats::{Format, ReadOptions};

use super::bytes::packed;
use super::{fixtures, read_with};

const SPLINTERS: &str = "\n|\r|\t| |,|;|\"|'|$\"|\\|#|%|+|-|@|*|{|}|{}|[|]|<|>|/|&|&#|=|:|.|e|0|1|-1|é|\u{a0}|\
    \u{feff}|\0|never|null|NaN|sep=|4294967294|18446744073709551615|1e308|03/04/2020|12:00|source|\
    target|time|Type|Directed|array|*Matrix|*Arcslist|<spell end=\"3\"/>|<data>|</data>|\n\n";

fn mutate(bytes: &mut Vec<u8>, others: &[(String, Vec<u8>)], rng: &mut fastrand::Rng) {
    let start = if rng.u8(..4) == 0 { 0 } else { rng.usize(..=bytes.len()) };
    let end = (start + rng.usize(..12)).min(bytes.len());
    let patch = match rng.u8(..10) {
        0 => return bytes.truncate(end),
        1 => Vec::new(),
        2 => vec![rng.u8(..)],
        3 => bytes[start..end].repeat(rng.usize(2..5)),
        4 => {
            let other = &others[rng.usize(..others.len())].1;
            other[rng.usize(..other.len())..].iter().take(rng.usize(..60)).copied().collect()
        }
        _ => rng.choice(SPLINTERS.split('|').collect::<Vec<_>>()).unwrap().into(),
    };
    bytes.splice(start..if rng.bool() { start } else { end }, patch);
}

fn options(rng: &mut fastrand::Rng) -> ReadOptions {
    let options = ReadOptions::new().skip_bad_lines(rng.bool());
    match rng.u8(..16) {
        0..4 => options.format(*rng.choice(Format::value_variants()).unwrap()),
        4 => options.header(rng.bool()),
        5 => options.directed(rng.bool()),
        6 => options.delimiter(rng.choice([',', ' ', '\t', 'e']).unwrap()).unwrap(),
        7 => options
            .columns(rng.choice(["time,source,_,target", "source=2", "node=source"]).unwrap())
            .unwrap(),
        8 => options.comments(rng.choice(["", "é", "+<"]).unwrap()),
        9 => options.date_format(rng.choice(["excel", "%Y-%m-%d %T", "%s", "%"]).unwrap()),
        10 => options.skip_lines(rng.u64(..3)),
        11 | 12 => options.weighted(true),
        13 => options.missing("Bo"),
        _ => options,
    }
}

#[test]
fn mutated_files_never_panic() {
    let rounds = std::env::var("NEARMOST_MUTATIONS").map_or(1500, |count| count.parse().unwrap());
    let (samples, folder) = (fixtures(), tempfile::tempdir().unwrap());
    for (name, original) in &samples {
        let path = folder.path().join(name.rsplit('/').next().unwrap());
        let archives = packed(original);
        let (mut accepted, mut refused) = (0, 0);
        for seed in 0..rounds {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut bytes = archives.get(rng.usize(..80)).unwrap_or(original).clone();
            (0..rng.u8(1..5)).for_each(|_| mutate(&mut bytes, &samples, rng));
            let options = options(rng);
            let read = || {
                // Filling a graph has fast paths of its own.
                if seed % 4 == 0 {
                    std::fs::write(&path, &bytes).unwrap();
                    let refusal = nearmost::load::graph(&path, &options).err();
                    assert!(refusal.is_none_or(|error| error.is_bad_input()));
                }
                read_with(name, &bytes, &options)
            };
            let outcome = std::panic::catch_unwind(read).unwrap_or_else(|_| {
                panic!("{name}, seed {seed}: {:?}", String::from_utf8_lossy(&bytes))
            });
            *if outcome.error.is_some() { &mut refused } else { &mut accepted } += 1;
        }
        assert!(accepted > 0 && refused > 0, "{name}: {accepted} accepted, {refused} refused");
    }
}
