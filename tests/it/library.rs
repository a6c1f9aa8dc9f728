//! The library as another program uses it: sessions, cancelling and diagnostics.

use std::sync::{Arc, Mutex, OnceLock};

use nearmost::diagnostic::{Diagnostic, Kind, diagnose};
use nearmost::load::Loader;
use nearmost::session::{Input, Options};
use nearmost::{Batch, Emit, Engine, Error, Graph, Monitor, Report, Update, rank};

use crate::streams::tools::{Folder, random_log};

fn path_of(nodes: usize) -> Batch {
    let labels: Vec<_> = (0..=nodes).map(|node| node.to_string()).collect();
    labels.windows(2).map(|ends| Update::insert(&ends[0], &ends[1])).collect()
}

/// A monitor that cancels itself at its first progress.
fn cancelling() -> Arc<Monitor> {
    let own = Arc::new(OnceLock::<std::sync::Weak<Monitor>>::new());
    let (shared, first) = (Arc::clone(&own), std::sync::Once::new());
    let cancel = move |_, _| first.call_once(|| shared.get().unwrap().upgrade().unwrap().cancel());
    let monitor = Arc::new(Monitor::with_progress(cancel));
    own.set(Arc::downgrade(&monitor)).unwrap();
    monitor
}

#[test]
fn a_cancelled_engine_has_the_whole_batch_and_goes_on() {
    for threads in [1, 2] {
        let (monitor, mut reports) = (cancelling(), 0);
        let builder = Engine::builder().top(3).group(2).threads(threads).verify(true);
        let mut engine = builder.clone().monitor(Arc::clone(&monitor)).build().unwrap();
        let outcome = engine.apply_batch(&path_of(60), |_| reports += 1);
        assert!(matches!(outcome, Err(Error::Cancelled)) && reports == 0, "{outcome:?}");
        assert!(matches!(engine.report(), Err(Error::Cancelled)));

        monitor.resume();
        let mut unbroken = builder.build().unwrap();
        unbroken.apply_batch(&path_of(60), |_| {}).unwrap();
        let next = Update::insert("0", "40");
        assert_eq!(engine.apply(next).unwrap(), unbroken.apply(next).unwrap());
    }
}

#[test]
fn an_answer_from_nothing_tells_its_progress_through_every_round() {
    let shares = Arc::new(Mutex::new(Vec::new()));
    let told = Arc::clone(&shares);
    let monitor =
        Monitor::with_progress(move |done, total| told.lock().unwrap().push(4 * done / total));
    let builder = Engine::builder().group(4).emit(Emit::Final).monitor(Arc::new(monitor));
    let mut engine = builder.build().unwrap();
    engine.apply_batch(&path_of(500), |_| {}).unwrap();
    engine.report().unwrap();
    shares.lock().unwrap().dedup();
    assert_eq!(*shares.lock().unwrap(), [0, 1, 2, 3, 4]);
}

#[test]
fn loading_and_ranking_can_be_cancelled() {
    let folder = Folder::new();
    folder.write("u.log", &random_log(20_000, 100, 1));
    let loaded = Loader::new().monitor(cancelling()).load(folder.path("u.log"));
    assert!(matches!(loaded, Err(Error::Cancelled)), "{loaded:?}");
    let graph = Loader::new().load_updates(&path_of(3000)).unwrap().into_graph();
    let ranked = rank::rank(&graph, &rank::Options::new().group(3), &cancelling());
    assert!(matches!(ranked, Err(Error::Cancelled)), "{ranked:?}");
}

#[test]
fn a_sink_stops_a_session_and_the_next_gives_the_rest() {
    let folder = Folder::new();
    folder.write("u.log", &random_log(50, 8, 1));
    let options = Options::new(Engine::builder().emit(Emit::All)).state(folder.path("s"));
    let options = options.input(Input::logs([folder.path("u.log")]));
    let mut seqs = Vec::new();
    let until_20 = |report: &Report| match report.seq() {
        21 => Err(Error::Cancelled),
        seq => {
            seqs.push(seq);
            Ok(())
        }
    };
    let session = options.clone().open(until_20).unwrap();
    assert!(matches!(session.run(), Err(Error::Cancelled)));
    assert!(session.apply(&path_of(1)).unwrap_err().to_string().contains("open it again"));
    drop(session);

    let session = options
        .open(|report: &Report| {
            seqs.push(report.seq());
            Ok(())
        })
        .unwrap();
    session.run().unwrap();
    drop(session);
    assert!(seqs.into_iter().eq((0..=20).chain(20..=50)), "the opening report alone comes twice");
}

#[test]
fn a_failed_sink_leaves_a_session_without_a_state_usable() {
    let failing = |report: &Report| match report.seq() {
        2 => Err(Error::Failed("full".into())),
        _ => Ok(()),
    };
    let session = Options::new(Engine::builder().emit(Emit::All)).open(failing).unwrap();
    assert_eq!(session.apply(&path_of(5)).unwrap_err().to_string(), "full");
    session.apply(&Batch::from_iter([Update::insert("5", "6")])).unwrap();
    assert_eq!((session.seq(), session.report().unwrap().top()[0].node()), (6, "3"));
}

#[test]
fn another_thread_can_ask_and_stop_a_following_session() {
    let folder = Folder::new();
    folder.write("u.log", "a b; b c;");
    let input = Input::logs([folder.path("u.log")]).follow(true);
    let options = Options::new(Engine::builder()).state(folder.path("s")).input(input);
    let session = options.clone().open(|_: &Report| Ok(())).unwrap();
    std::thread::scope(|threads| {
        let running = threads.spawn(|| session.run());
        crate::streams::tools::wait_until("both are applied", || session.seq() == 2);
        assert_eq!(session.report().unwrap().top()[0].node(), "b");
        session.stop();
        assert!(matches!(running.join().unwrap(), Err(Error::Cancelled)));
    });
    session.close().unwrap();
    assert_eq!(options.open(|_: &Report| Ok(())).unwrap().seq(), 2, "closing unlocks the state");
}

#[test]
fn errors_and_notes_have_a_kind_a_place_and_settings() {
    let folder = Folder::new();
    folder.write("u.log", "+ a b 100; - a x 101; + b c 1;");
    let notes = Arc::new(Mutex::new(Vec::<Diagnostic>::new()));
    let taken = Arc::clone(&notes);
    let take = move |note: &Diagnostic| taken.lock().unwrap().push(note.clone());
    let late =
        || Loader::new().window(std::time::Duration::from_secs(9)).load(folder.path("u.log"));
    let error = diagnose(|_| {}, late).unwrap_err();
    assert_eq!((error.kind(), error.place().line()), (Kind::BadTime, Some(3)));
    assert!(error.settings().map(|setting| setting.name()).eq(["sort", "allow_late"]));
    assert_eq!(error.to_string(), late().unwrap_err().to_string());
    assert!(matches!(late(), Err(Error::BadLine { line: 3, .. })));

    diagnose(take, || Loader::new().load(folder.path("u.log"))).unwrap();
    let warning = notes.lock().unwrap().iter().find(|note| note.is_warning()).cloned().unwrap();
    assert_eq!((warning.kind(), warning.place().line()), (Kind::Suspicious, Some(2)));

    let graph = Graph::undirected([("a", "b")]);
    let unknown = rank::rank(&graph, &rank::Options::new().score_group(["x"]), &Monitor::new());
    assert!(matches!(unknown, Err(Error::Invalid(_))), "{unknown:?}");
}

#[test]
fn every_setting_that_a_message_names_is_a_flag() {
    fn source(path: &std::path::Path) -> String {
        match std::fs::read_dir(path) {
            Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
            Err(_) => std::fs::read_to_string(path).unwrap(),
        }
    }
    let flags = crate::support::run(&["completions", "bash"], "").stdout;
    let source = source(std::path::Path::new("src"));
    let names: Vec<_> =
        source.split("setting(\"").skip(1).filter_map(|it| it.split('"').next()).collect();
    assert!(names.len() > 100);
    for name in names.into_iter().filter(|name| name.len() > 1) {
        assert!(flags.contains(&format!("--{} ", name.replace('_', "-"))), "{name}");
    }
}
