//! Times file to graph for each format on one thread, at one size and at ten times that size.
//!
//! Each file is loaded in a process of its own, so that its peak memory can be told.
//! `cargo bench --bench parse -- metis` runs only the formats whose name holds that word.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use nearmost::formats::ReadOptions;

const EDGES_PER_NODE: u32 = 10;
const RUNS: usize = 3;
const CHILD_INPUT: &str = "NEARMOST_BENCH_INPUT";

/// Edges among the nodes from 1 to `nodes`.
struct Sample {
    nodes: u32,
    edges: Vec<(u32, u32)>,
}

impl Sample {
    /// Both ends are drawn evenly, which leaves the processor's caches no locality to use.
    fn random(edges: u32) -> Self {
        let (nodes, mut rng) = (edges / EDGES_PER_NODE, fastrand::Rng::with_seed(1));
        let pairs = std::iter::repeat_with(|| (rng.u32(1..=nodes), rng.u32(1..=nodes)));
        Self { nodes, edges: pairs.filter(|(u, v)| u != v).take(edges as usize).collect() }
    }

    fn lines(&self, out: &mut dyn Write, line: fn(u32, u32) -> String) -> io::Result<()> {
        self.edges.iter().try_for_each(|&(u, v)| writeln!(out, "{}", line(u, v)))
    }

    fn metis(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut lists = vec![String::new(); self.nodes as usize];
        for (from, to) in self.edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
            lists[from as usize - 1] += &format!("{to} ");
        }
        writeln!(out, "{} {}\n{}", self.nodes, self.edges.len(), lists.join("\n"))
    }
}

type Writer = fn(&Sample, &mut dyn Write) -> io::Result<()>;

/// The file's name, the number of edges in its smaller size, and how it is written.
const FILES: [(&str, u32, Writer); 12] = [
    ("numbers.txt", 500_000, |sample, out| sample.lines(out, |u, v| format!("{u} {v}"))),
    ("names.txt", 500_000, |sample, out| sample.lines(out, |u, v| format!("user-{u} user-{v}"))),
    ("timed.txt", 500_000, |sample, out| {
        sample.lines(out, |u, v| format!("{u} {v} {}", 1_700_000_000 + u))
    }),
    ("updates.log", 500_000, |sample, out| sample.lines(out, |u, v| format!("+ {u} {v}"))),
    ("metis.graph", 500_000, Sample::metis),
    ("matrix.mtx", 500_000, |sample, out| {
        let (n, m) = (sample.nodes, sample.edges.len());
        writeln!(out, "%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}")?;
        sample.lines(out, |u, v| format!("{} {}", u.max(v), u.min(v)))
    }),
    ("dimacs.gr", 500_000, |sample, out| {
        writeln!(out, "p sp {} {}", sample.nodes, sample.edges.len())?;
        sample.lines(out, |u, v| format!("a {u} {v} {}", 1 + u % 1000))
    }),
    ("dates.csv", 50_000, |sample, out| {
        writeln!(out, "source,target,date")?;
        sample.lines(out, |u, v| format!("User {u},User {v},2024-01-31 09:00:{:02}", u % 60))
    }),
    ("updates.jsonl", 50_000, |sample, out| {
        sample.lines(out, |u, v| format!(r#"{{"source":{u},"target":{v}}}"#))
    }),
    ("graph.gml", 50_000, |sample, out| {
        writeln!(out, "graph [")?;
        sample.lines(out, |u, v| format!("edge [ source {u} target {v} ]"))?;
        writeln!(out, "]")
    }),
    ("graph.graphml", 50_000, |sample, out| {
        writeln!(out, "<graphml><graph>")?;
        sample.lines(out, |u, v| format!(r#"<edge source="{u}" target="{v}"/>"#))?;
        writeln!(out, "</graph></graphml>")
    }),
    ("node-link.json", 50_000, |sample, out| {
        writeln!(out, r#"{{"edges":["#)?;
        sample.lines(out, |u, v| format!(r#"{{"source":{u},"target":{v}}},"#))?;
        writeln!(out, r#"{{"source":1,"target":1}}]}}"#)
    }),
];

fn main() -> io::Result<()> {
    if let Some(path) = std::env::var_os(CHILD_INPUT) {
        return load_and_tell(Path::new(&path));
    }
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let wanted = arguments.iter().find(|word| !word.starts_with('-')).map_or("", String::as_str);
    // `cargo test` runs benchmarks too, without the flag.
    let shrink = if arguments.iter().any(|word| word == "--bench") { 1 } else { 1000 };
    let folder = tempfile::tempdir()?;
    println!("{:16}{:>10}{:>10}{:>12}{:>10}", "file", "edges", "ms", "M edges/s", "peak MiB");
    for (name, size, write) in FILES.into_iter().filter(|file| file.0.contains(wanted)) {
        for edges in [size / shrink, 10 * size / shrink] {
            let path = folder.path().join(name);
            let mut out = BufWriter::new(File::create(&path)?);
            write(&Sample::random(edges), &mut out)?;
            out.flush()?;
            let mut runs = (0..RUNS).map(|_| measure(&path)).collect::<io::Result<Vec<_>>>()?;
            runs.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (seconds, mebibytes) = runs[0];
            let (ms, rate) = (seconds * 1e3, f64::from(edges) / seconds / 1e6);
            println!("{name:16}{edges:>10}{ms:>10.1}{rate:>12.1}{mebibytes:>10.1}");
            std::fs::remove_file(path)?;
        }
    }
    Ok(())
}

/// The seconds and the peak memory of one load.
fn measure(path: &Path) -> io::Result<(f64, f64)> {
    let output = Command::new(std::env::current_exe()?).env(CHILD_INPUT, path).output()?;
    let told = String::from_utf8_lossy(&output.stdout);
    match told.split_whitespace().map(str::parse).collect::<Vec<_>>()[..] {
        [Ok(seconds), Ok(mebibytes)] => Ok((seconds, mebibytes)),
        _ => Err(io::Error::other(String::from_utf8_lossy(&output.stderr))),
    }
}

/// The thread's processor time where Linux tells it, which other processes disturb less.
fn busy_seconds() -> Option<f64> {
    // The count is brought up to date when the thread sleeps.
    std::thread::sleep(Duration::from_micros(1));
    let counts = std::fs::read_to_string("/proc/self/schedstat").ok()?;
    Some(counts.split(' ').next()?.parse::<f64>().ok().filter(|&nanos| nanos > 0.0)? / 1e9)
}

fn load_and_tell(path: &Path) -> io::Result<()> {
    let (start, busy_before) = (Instant::now(), busy_seconds());
    let graph = nearmost::load::graph(path, &ReadOptions::new()).map_err(io::Error::other)?;
    let busy = busy_seconds().zip(busy_before).map(|(now, before)| now - before);
    let seconds = busy.unwrap_or(start.elapsed().as_secs_f64());
    assert!(graph.edge_count() > 0);
    // Only Linux tells the peak this way.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kibibytes = peak.and_then(|peak| peak.trim().parse().ok()).unwrap_or(f64::NAN);
    println!("{seconds} {}", kibibytes / 1024.0);
    Ok(())
}
