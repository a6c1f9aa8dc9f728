//! Every public call stops when its monitor is cancelled, and names settings as data.

use std::sync::{Arc, Weak, mpsc};

use nearmost::diagnostic::{Kind, diagnose};
use nearmost::formats::ReadOptions;
use nearmost::measure::{self, Bound, ExtremesOptions, LandmarkOptions, Measure, ScoreOptions};
use nearmost::{Direction, Error, Graph, Monitor, Result};
use nearmost::{clicks, difficulty, layers, prominent, reverse};

fn grid(side: u32) -> Graph {
    let across = (0..side * side).filter(|v| v % side > 0).map(|v| (v - 1, v));
    let edges = across.chain((side..side * side).map(|v| (v - side, v)));
    Graph::undirected(edges.map(|(u, v)| (u.to_string(), v.to_string())))
}

/// Cancels from the first report of progress, and checks that this cuts the work short.
#[track_caller]
fn stops_midway<T>(call: impl Fn(&Monitor) -> Result<T>) {
    let monitor = Arc::new_cyclic(|monitor: &Weak<Monitor>| {
        let monitor = monitor.clone();
        Monitor::with_progress(move |_, _| monitor.upgrade().unwrap().cancel())
    });
    assert!(matches!(call(&monitor), Err(Error::Cancelled)));
    let whole = Monitor::new();
    assert!(call(&whole).is_ok());
    assert!(monitor.searches() < whole.searches().max(2));
}

#[test]
fn long_calls_report_progress_and_stop_there() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let (graph, out) = (&grid(30), Direction::Out);
    pool.install(|| {
        for measure in [Measure::Harmonic, Measure::Closeness, Measure::Eccentricity] {
            stops_midway(|it| measure::scores(graph, &ScoreOptions::new(measure), it));
        }
        stops_midway(|it| measure::scores(graph, &ScoreOptions::default().samples(800), it));
        for bound in [Bound::Cut, Bound::Levels, Bound::Layering] {
            stops_midway(|it| measure::top_closeness(graph, 3, out, bound, it));
        }
        stops_midway(|it| measure::median(graph, out, it));
        stops_midway(|it| measure::approximate_median(graph, 0.5, it));
        stops_midway(|it| measure::extremes(graph, &ExtremesOptions::new(), it));
        stops_midway(|it| measure::Landmarks::new(graph, &LandmarkOptions::new(9), it));
        stops_midway(|it| layers::central(&[graph], &layers::Options::new(), it));
        stops_midway(|it| reverse::region(graph, "465", &reverse::Options::new(), it));
        stops_midway(|it| difficulty::Rater::new(graph, &difficulty::Options::new(), it));
        for method in
            [prominent::Method::Walk, prominent::Method::Hits, prominent::Method::PageRank]
        {
            stops_midway(|it| {
                prominent::rank(graph, &prominent::Options::new().method(method), it)
            });
        }
        let mut paths = clicks::Paths::new(graph);
        paths.add_finished(["0", "1"].map(clicks::Step::To)).unwrap();
        stops_midway(|it| clicks::analyze(&paths, &clicks::Options::new(), it));
    });
}

#[test]
fn short_calls_refuse_a_cancelled_monitor_and_work_again_after_it() {
    let (graph, monitor, read) = (&grid(5), &Monitor::new(), &ReadOptions::new());
    let mut finder = measure::PathFinder::new(graph);
    let mut landmarks = measure::Landmarks::new(graph, &LandmarkOptions::new(2), monitor).unwrap();
    let mut rater = difficulty::Rater::new(graph, &difficulty::Options::new(), monitor).unwrap();
    let site = &Graph::directed([("home", "shop")]);
    let mut call_each = || {
        [
            finder.distance("0", "24", monitor).err(),
            finder.path("0", "24", monitor).err(),
            landmarks.estimate("0", "24", monitor).err(),
            landmarks.path("0", "24", monitor).err(),
            rater.rate("0", "24", monitor).err(),
            reverse::dominance(graph, "0", monitor).err(),
            layers::read_multiplex("fixtures/questions/office.txt", &[], read, monitor).err(),
            clicks::Paths::read(site, ["fixtures/questions/visits.txt"], ';', read, monitor).err(),
        ]
    };
    monitor.cancel();
    assert!(call_each().iter().all(|error| matches!(error, Some(Error::Cancelled))));
    monitor.resume();
    assert!(call_each().iter().all(Option::is_none));
}

#[test]
fn errors_and_notes_name_their_settings() {
    let (graph, monitor) = (&grid(5), &Monitor::new());
    let (sender, notes) = mpsc::channel();
    let ask = || {
        let sampled = difficulty::Options::new().samples(2.try_into().unwrap());
        difficulty::Rater::new(graph, &sampled, monitor)?;
        measure::scores(graph, &ScoreOptions::new(Measure::Eccentricity).cutoff(2), monitor)
    };
    let error = diagnose(move |note| sender.send(note.clone()).unwrap(), ask).unwrap_err();
    let found = [notes.recv().unwrap(), error];
    let named = found.each_ref().map(|it| (it.kind(), it.settings().next().unwrap().name()));
    assert_eq!(named, [(Kind::Estimate, "samples"), (Kind::BadSetting, "cutoff")]);
}
