//! Weights under every rule against a plain list of all insertions, through saving and restoring.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::model::decimal::Decimal;
use crate::model::time::Time;
use crate::model::update::{Batch, Update};
use crate::model::weights::{Repeats, WeightIs, Weights};
use crate::{Engine, store};

const WINDOW: i64 = 12;

/// For each edge, the time and the tenths of each insertion since it was last absent.
type Plain = BTreeMap<(u32, u32), Vec<(i64, u64)>>;

#[test]
fn every_edge_has_the_weight_of_its_living_insertions() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let weight_is = [WeightIs::Length, WeightIs::Strength][rng.usize(..2)];
        let repeats = [Repeats::Last, Repeats::Best, Repeats::Sum][rng.usize(..3)];
        let builder = || Engine::builder().allow_late(true).threads(1).verify(true);
        let weighted =
            builder().top(2).weights(Weights::new().weight_is(weight_is).repeats(repeats));
        let is_windowed = rng.u8(..4) > 0;
        let window = Duration::from_secs(WINDOW as u64);
        let mut engine =
            if is_windowed { weighted.window(window) } else { weighted }.build().unwrap();
        let (mut plain, mut now) = (Plain::new(), 0);
        for _ in 0..120 {
            let (u, v) = (rng.u32(..2), rng.u32(2..4));
            let (labels, tenths) = ([u, v].map(|it| it.to_string()), rng.u64(1..6));
            let time = if rng.u8(..5) == 0 {
                now - rng.i64(..16).rem_euclid(16)
            } else {
                now + rng.i64(0..3)
            };
            let insert =
                Update::insert(&labels[1], &labels[0]).with_weight(Decimal::new(tenths.into(), -1));
            let (update, time) = match rng.u8(..20) {
                0 => (Update::delete(&labels[0], &labels[1]), None),
                1 => (insert.never_expiring(), Some(i64::MAX)),
                _ => (insert.at(Time::from_seconds(time)), Some(time)),
            };
            now = time.filter(|&time| time < i64::MAX).map_or(now, |time| now.max(time));
            let lives = |time: i64| !is_windowed || time > now - WINDOW;
            match time {
                None => drop(plain.remove(&(u, v))),
                Some(time) if lives(time) => plain.entry((u, v)).or_default().push((time, tenths)),
                Some(_) => {}
            }
            plain.retain(|_, all| {
                if repeats == Repeats::Last {
                    *all = vec![(all.iter().map(|it| it.0).max().unwrap(), all.last().unwrap().1)];
                }
                all.retain(|&(time, _)| lives(time));
                !all.is_empty()
            });

            // The first time read must be the clock's, which starts at 0 here.
            let tick = Update::tick(Time::from_seconds(0));
            engine.apply_batch(&Batch::from_iter([tick, update]), |_| {}).unwrap();
            if rng.u8(..10) == 0 {
                let mut saved = Vec::new();
                store::save(&engine, &mut saved).unwrap();
                engine = store::restore_with(saved.as_slice(), builder()).unwrap();
            }
            let live = engine.live_graph();
            assert_eq!(live.edge_count(), plain.len() as u64, "seed {seed}");
            for (&(u, v), all) in &plain {
                let tenths = all.iter().map(|&(_, tenths)| tenths);
                let tenths = match (repeats, weight_is) {
                    (Repeats::Sum, _) => Some(tenths.sum()),
                    (_, WeightIs::Length) => tenths.min(),
                    _ => tenths.max(),
                };
                let [u, v] = [u, v].map(|node| live.find(&node.to_string()).unwrap());
                let expected = tenths.map(|tenths| Decimal::new(tenths.into(), -1));
                assert_eq!(live.weight((u, v)), expected, "seed {seed}");
            }
        }
    }
}
