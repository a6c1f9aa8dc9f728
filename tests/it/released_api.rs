//! Every public item of the first release, commit 0443b11, as its rustdoc lists it.
//!
//! If this stops compiling, so does some user's program. Add to it, and never change a line.

#![allow(dead_code, unused_imports, clippy::all)]

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use nearmost::*;

/// Calls each function with these types of arguments, and expects this type back.
macro_rules! functions {
    ($($(#[$keyword:ident])? fn $($path:ident)::+ [$($generics:tt)*] ($($name:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        const _: () = {
            $($keyword)? fn call<$($generics)*>($($name: $kind),*) -> $result {
                $($path)::+($($name),*)
            }
        };
    )*};
}

macro_rules! implements {
    ($kind:ty: $($bounds:tt)*) => {
        const _: fn() = || {
            fn holds<T: $($bounds)*>() {}
            holds::<$kind>();
        };
    };
}

/// Without `_`, the enum may gain no variant.
macro_rules! variants {
    ($($kind:ident)::+: $all:pat) => {
        const _: () = {
            use $($kind)::+ as E;
            fn covers(value: E) {
                match value {
                    $all => {}
                }
            }
        };
    };
}

trait Shareable: Send + Sync + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + UnwindSafe + RefUnwindSafe> Shareable for T {}

functions! {
    fn Accuracy::new['a](a: impl IntoIterator<Item = &'a str>, b: impl IntoIterator<Item = &'a str>) -> Accuracy;
    fn Accuracy::precision[](a: &Accuracy) -> f64;
    fn Accuracy::recall[](a: &Accuracy) -> f64;
    fn Accuracy::f1[](a: &Accuracy) -> f64;
    fn Accuracy::jaccard[](a: &Accuracy) -> f64;
    fn Batch::new[]() -> Batch;
    fn Batch::push[](a: &mut Batch, b: Update<'_>) -> ();
    fn Batch::len[](a: &Batch) -> usize;
    fn Batch::is_empty[](a: &Batch) -> bool;
    fn Batch::clear[](a: &mut Batch) -> ();
    fn Batch::iter['s](a: &'s Batch) -> impl ExactSizeIterator<Item = Update<'s>>;
    fn Engine::report[](a: &mut Engine) -> Result<Report>;
    fn Engine::builder[]() -> EngineBuilder;
    fn Engine::start[](a: &mut Engine, b: impl FnMut(&Report)) -> Result<()>;
    fn Engine::apply[](a: &mut Engine, b: Update<'_>) -> Result<Vec<Report>>;
    fn Engine::apply_batch[](a: &mut Engine, b: &Batch, c: impl FnMut(&Report)) -> Result<()>;
    fn Engine::skip[](a: &mut Engine, b: &Batch) -> Result<()>;
    fn Engine::finish[](a: &mut Engine, b: impl FnMut(&Report)) -> Result<()>;
    fn Engine::seq[](a: &Engine) -> u64;
    fn Engine::graph[](a: &Engine) -> Graph;
    fn EngineBuilder::graph[](a: EngineBuilder, b: Graph) -> EngineBuilder;
    fn EngineBuilder::directed[](a: EngineBuilder, b: bool) -> EngineBuilder;
    fn EngineBuilder::top[](a: EngineBuilder, b: usize) -> EngineBuilder;
    fn EngineBuilder::group[](a: EngineBuilder, b: usize) -> EngineBuilder;
    fn EngineBuilder::objective[](a: EngineBuilder, b: Objective) -> EngineBuilder;
    fn EngineBuilder::direction[](a: EngineBuilder, b: Direction) -> EngineBuilder;
    fn EngineBuilder::normalize[](a: EngineBuilder, b: bool) -> EngineBuilder;
    fn EngineBuilder::track[](a: EngineBuilder, b: impl Into<String>) -> EngineBuilder;
    fn EngineBuilder::emit[](a: EngineBuilder, b: Emit) -> EngineBuilder;
    fn EngineBuilder::every_updates[](a: EngineBuilder, b: u64) -> EngineBuilder;
    fn EngineBuilder::every_period[](a: EngineBuilder, b: std::time::Duration) -> EngineBuilder;
    fn EngineBuilder::origin[](a: EngineBuilder, b: Time) -> EngineBuilder;
    fn EngineBuilder::window[](a: EngineBuilder, b: std::time::Duration) -> EngineBuilder;
    fn EngineBuilder::allow_late[](a: EngineBuilder, b: bool) -> EngineBuilder;
    fn EngineBuilder::threads[](a: EngineBuilder, b: usize) -> EngineBuilder;
    fn EngineBuilder::memory[](a: EngineBuilder, b: usize) -> EngineBuilder;
    fn EngineBuilder::verify[](a: EngineBuilder, b: bool) -> EngineBuilder;
    fn EngineBuilder::monitor[](a: EngineBuilder, b: std::sync::Arc<Monitor>) -> EngineBuilder;
    fn EngineBuilder::build[](a: EngineBuilder) -> Result<Engine>;
    fn Error::is_bad_input[](a: &Error) -> bool;
    fn Graph::undirected[S: AsRef<str>](a: impl IntoIterator<Item = (S, S)>) -> Graph;
    fn Graph::directed[S: AsRef<str>](a: impl IntoIterator<Item = (S, S)>) -> Graph;
    fn Graph::is_directed[](a: &Graph) -> bool;
    fn Graph::node_count[](a: &Graph) -> usize;
    fn Graph::edge_count[](a: &Graph) -> usize;
    fn Graph::nodes['s](a: &'s Graph) -> impl Iterator<Item = &'s str>;
    fn Graph::edges['s](a: &'s Graph) -> impl Iterator<Item = (&'s str, &'s str)>;
    fn Graph::largest_component[](a: &Graph) -> Graph;
    fn GraphBuilder::new[]() -> GraphBuilder;
    fn GraphBuilder::add_node[](a: &mut GraphBuilder, b: &str) -> ();
    fn GraphBuilder::add_edge[](a: &mut GraphBuilder, b: &str, c: &str) -> ();
    fn GraphBuilder::build_undirected[](a: GraphBuilder) -> Graph;
    fn GraphBuilder::build_directed[](a: GraphBuilder) -> Graph;
    fn Group::nodes['s](a: &'s Group) -> &'s [String];
    fn Group::gains['s](a: &'s Group) -> &'s [f64];
    fn Group::score[](a: &Group) -> f64;
    fn Monitor::new[]() -> Monitor;
    fn Monitor::with_progress[](a: impl Fn(u64, u64) + Send + Sync + 'static) -> Monitor;
    fn Monitor::searches[](a: &Monitor) -> u64;
    fn Monitor::edges_scanned[](a: &Monitor) -> u64;
    fn Ranked::node['s](a: &'s Ranked) -> &'s str;
    fn Ranked::score[](a: &Ranked) -> f64;
    fn Report::seq[](a: &Report) -> u64;
    fn Report::time[](a: &Report) -> Option<Time>;
    fn Report::nodes[](a: &Report) -> u64;
    fn Report::edges[](a: &Report) -> u64;
    fn Report::update['s](a: &'s Report) -> Option<Update<'s>>;
    fn Report::top['s](a: &'s Report) -> &'s [Ranked];
    fn Report::entered['s](a: &'s Report) -> &'s [String];
    fn Report::left['s](a: &'s Report) -> &'s [String];
    fn Report::group['s](a: &'s Report) -> Option<&'s Group>;
    fn Report::tracked['s](a: &'s Report) -> &'s [Tracked];
    #[const] fn Time::from_seconds[](a: i64) -> Time;
    #[const] fn Time::from_nanos[](a: i128) -> Time;
    #[const] fn Time::as_nanos[](a: Time) -> i128;
    fn Tracked::node['s](a: &'s Tracked) -> &'s str;
    fn Tracked::score[](a: &Tracked) -> Option<f64>;
    fn Update::insert['a](a: &'a str, b: &'a str) -> Update<'a>;
    fn Update::delete['a](a: &'a str, b: &'a str) -> Update<'a>;
    fn Update::add_node['a](a: &'a str) -> Update<'a>;
    fn Update::remove_node['a](a: &'a str) -> Update<'a>;
    fn Update::tick['a](a: Time) -> Update<'a>;
    fn Update::at['a](a: Update<'a>, b: Time) -> Update<'a>;
    fn Update::never_expiring['a](a: Update<'a>) -> Update<'a>;
    fn Update::with_offset['a](a: Update<'a>, b: u64) -> Update<'a>;
    fn Update::change['a](a: &Update<'a>) -> Change<'a>;
    fn Update::time['a](a: &Update<'a>) -> Option<Time>;
    fn Update::offset['a](a: &Update<'a>) -> Option<u64>;
    fn clicks::Analysis::success_rate[](a: &clicks::Analysis) -> f64;
    fn clicks::Analysis::user_centrality['s](a: &'s clicks::Analysis) -> impl Iterator<Item = (&'s str, f64)>;
    fn clicks::Analysis::traversal_graphs['s](a: &'s clicks::Analysis) -> impl Iterator<Item = (String, &'s Graph)>;
    fn clicks::Analysis::samples[](a: &clicks::Analysis) -> Option<usize>;
    fn clicks::Options::new[]() -> clicks::Options;
    fn clicks::Options::clicks[](a: clicks::Options, b: std::ops::RangeInclusive<usize>) -> clicks::Options;
    fn clicks::Options::with_failed[](a: clicks::Options, b: bool) -> clicks::Options;
    fn clicks::Options::top[](a: clicks::Options, b: usize) -> clicks::Options;
    fn clicks::Options::compare_top[](a: clicks::Options, b: usize) -> clicks::Options;
    fn clicks::Options::threshold[](a: clicks::Options, b: u64) -> clicks::Options;
    fn clicks::Options::sizes[](a: clicks::Options, b: impl IntoIterator<Item = usize>) -> clicks::Options;
    fn clicks::Options::levels[](a: clicks::Options, b: usize) -> clicks::Options;
    fn clicks::Options::direction[](a: clicks::Options, b: Direction) -> clicks::Options;
    fn clicks::Options::difficulty[](a: clicks::Options, b: difficulty::Options) -> clicks::Options;
    fn clicks::Paths::new[](a: &Graph) -> clicks::Paths;
    fn clicks::Paths::add_finished['a](a: &mut clicks::Paths, b: impl IntoIterator<Item = clicks::Step<'a>>) -> Result<()>;
    fn clicks::Paths::add_failed['a](a: &mut clicks::Paths, b: impl IntoIterator<Item = clicks::Step<'a>>, c: &str) -> Result<()>;
    fn clicks::analyze[](a: &clicks::Paths, b: &clicks::Options, c: &Monitor) -> Result<clicks::Analysis>;
    fn difficulty::Options::new[]() -> difficulty::Options;
    fn difficulty::Options::alpha[](a: difficulty::Options, b: f64) -> difficulty::Options;
    fn difficulty::Options::beta[](a: difficulty::Options, b: f64) -> difficulty::Options;
    fn difficulty::Options::samples[](a: difficulty::Options, b: std::num::NonZeroUsize) -> difficulty::Options;
    fn difficulty::Options::seed[](a: difficulty::Options, b: u64) -> difficulty::Options;
    fn difficulty::Rater::new['a](a: &'a Graph, b: &difficulty::Options, c: &Monitor) -> Result<difficulty::Rater<'a>>;
    fn difficulty::Rater::samples['a](a: &difficulty::Rater<'a>) -> Option<usize>;
    fn difficulty::Rater::rate['a](a: &mut difficulty::Rater<'a>, b: &str, c: &str, d: &Monitor) -> Result<difficulty::Rating>;
    fn difficulty::Rating::goal_indegree[](a: &difficulty::Rating) -> usize;
    fn difficulty::Rating::start_outdegree[](a: &difficulty::Rating) -> usize;
    fn difficulty::Rating::goal_neighborhood[](a: &difficulty::Rating) -> usize;
    fn difficulty::Rating::start_neighborhood[](a: &difficulty::Rating) -> usize;
    fn difficulty::Rating::distance[](a: &difficulty::Rating) -> Option<u32>;
    fn difficulty::Rating::shortest_paths[](a: &difficulty::Rating) -> String;
    fn difficulty::Rating::inner_nodes[](a: &difficulty::Rating) -> usize;
    fn difficulty::Rating::dsp[](a: &difficulty::Rating) -> Option<f64>;
    fn difficulty::Rating::dusp[](a: &difficulty::Rating) -> Option<f64>;
    fn formats::ReadOptions::new[]() -> formats::ReadOptions;
    fn formats::ReadOptions::format[](a: formats::ReadOptions, b: formats::Format) -> formats::ReadOptions;
    fn formats::ReadOptions::directed[](a: formats::ReadOptions, b: bool) -> formats::ReadOptions;
    fn formats::ReadOptions::skip_bad_lines[](a: formats::ReadOptions, b: bool) -> formats::ReadOptions;
    fn formats::ReadOptions::header[](a: formats::ReadOptions, b: bool) -> formats::ReadOptions;
    fn formats::ReadOptions::skip_lines[](a: formats::ReadOptions, b: u64) -> formats::ReadOptions;
    fn formats::ReadOptions::comments[](a: formats::ReadOptions, b: &str) -> formats::ReadOptions;
    fn formats::ReadOptions::labels[](a: formats::ReadOptions, b: &str) -> formats::ReadOptions;
    fn formats::ReadOptions::date_format[](a: formats::ReadOptions, b: &str) -> formats::ReadOptions;
    fn formats::ReadOptions::delimiter[](a: formats::ReadOptions, b: char) -> Result<formats::ReadOptions>;
    fn formats::ReadOptions::columns[](a: formats::ReadOptions, b: &str) -> Result<formats::ReadOptions>;
    fn formats::Reader::open[](a: impl AsRef<std::path::Path>, b: &formats::ReadOptions) -> Result<formats::Reader>;
    fn formats::Reader::new[](a: &str, b: impl std::io::Read + Send + 'static, c: &formats::ReadOptions) -> formats::Reader;
    fn formats::Reader::read[](a: &mut formats::Reader, b: &mut Batch, c: usize) -> Result<bool>;
    fn formats::Reader::directed[](a: &formats::Reader) -> Option<bool>;
    fn formats::Reader::skipped_lines[](a: &formats::Reader) -> u64;
    fn group::greedy[](a: &Graph, b: usize, c: Objective, d: Direction, e: &Monitor) -> Group;
    fn group::refine[](a: &Graph, b: usize, c: Objective, d: Direction, e: &Monitor) -> Group;
    fn group::score[](a: &Graph, b: &[&str], c: Objective, d: Direction) -> Result<Group>;
    fn layers::Central::nodes['s](a: &'s layers::Central) -> &'s [String];
    fn layers::Central::top['s](a: &'s layers::Central) -> &'s [Ranked];
    fn layers::Options::new[]() -> layers::Options;
    fn layers::Options::combine[](a: layers::Options, b: layers::Combine) -> layers::Options;
    fn layers::Options::method[](a: layers::Options, b: layers::Method) -> layers::Options;
    fn layers::Options::top[](a: layers::Options, b: usize) -> layers::Options;
    fn layers::central[](a: &[&Graph], b: &layers::Options, c: &Monitor) -> Result<layers::Central>;
    fn load::graph[](a: impl AsRef<std::path::Path>, b: &formats::ReadOptions) -> Result<Graph>;
    fn measure::Estimate::lower[](a: measure::Estimate) -> u32;
    fn measure::Estimate::upper[](a: measure::Estimate) -> u32;
    fn measure::Extremes::radius[](a: &measure::Extremes) -> Option<u32>;
    fn measure::Extremes::diameter[](a: &measure::Extremes) -> Option<u32>;
    fn measure::Extremes::center['s](a: &'s measure::Extremes) -> Option<&'s [String]>;
    fn measure::Extremes::periphery['s](a: &'s measure::Extremes) -> Option<&'s [String]>;
    fn measure::Extremes::distribution['s](a: &'s measure::Extremes) -> Option<&'s std::collections::BTreeMap<u32, u64>>;
    fn measure::Extremes::is_sampled[](a: &measure::Extremes) -> bool;
    fn measure::ExtremesOptions::new[]() -> measure::ExtremesOptions;
    fn measure::ExtremesOptions::only[](a: measure::ExtremesOptions, b: measure::Extreme) -> measure::ExtremesOptions;
    fn measure::ExtremesOptions::distribution[](a: measure::ExtremesOptions, b: bool) -> measure::ExtremesOptions;
    fn measure::ExtremesOptions::sample_rate[](a: measure::ExtremesOptions, b: f64) -> measure::ExtremesOptions;
    fn measure::ExtremesOptions::strategy[](a: measure::ExtremesOptions, b: measure::Strategy) -> measure::ExtremesOptions;
    fn measure::ExtremesOptions::direction[](a: measure::ExtremesOptions, b: Direction) -> measure::ExtremesOptions;
    fn measure::ExtremesOptions::seed[](a: measure::ExtremesOptions, b: u64) -> measure::ExtremesOptions;
    fn measure::LandmarkOptions::new[](a: usize) -> measure::LandmarkOptions;
    fn measure::LandmarkOptions::selection[](a: measure::LandmarkOptions, b: measure::Selection) -> measure::LandmarkOptions;
    fn measure::LandmarkOptions::processing[](a: measure::LandmarkOptions, b: measure::Processing) -> measure::LandmarkOptions;
    fn measure::LandmarkOptions::hops[](a: measure::LandmarkOptions, b: u32) -> measure::LandmarkOptions;
    fn measure::LandmarkOptions::shortening[](a: measure::LandmarkOptions, b: measure::Shortening) -> measure::LandmarkOptions;
    fn measure::LandmarkOptions::seed[](a: measure::LandmarkOptions, b: u64) -> measure::LandmarkOptions;
    fn measure::Landmarks::new['g](a: &'g Graph, b: &measure::LandmarkOptions, c: &Monitor) -> Result<measure::Landmarks<'g>>;
    fn measure::Landmarks::nodes['g](a: &measure::Landmarks<'g>) -> impl Iterator<Item = &'g str>;
    fn measure::Landmarks::estimate['g](a: &mut measure::Landmarks<'g>, b: &str, c: &str, d: &Monitor) -> Result<Option<measure::Estimate>>;
    fn measure::Landmarks::path['g](a: &mut measure::Landmarks<'g>, b: &str, c: &str, d: &Monitor) -> Result<Option<(measure::Estimate, Vec<&'g str>)>>;
    fn measure::Median::node['s](a: &'s measure::Median) -> &'s str;
    fn measure::Median::farness[](a: &measure::Median) -> u64;
    fn measure::PathFinder::new['g](a: &'g Graph) -> measure::PathFinder<'g>;
    fn measure::PathFinder::distance['g](a: &mut measure::PathFinder<'g>, b: &str, c: &str, d: &Monitor) -> Result<Option<u32>>;
    fn measure::PathFinder::path['g](a: &mut measure::PathFinder<'g>, b: &str, c: &str, d: &Monitor) -> Result<Option<Vec<&'g str>>>;
    fn measure::ScoreOptions::new[](a: measure::Measure) -> measure::ScoreOptions;
    fn measure::ScoreOptions::direction[](a: measure::ScoreOptions, b: Direction) -> measure::ScoreOptions;
    fn measure::ScoreOptions::cutoff[](a: measure::ScoreOptions, b: u32) -> measure::ScoreOptions;
    fn measure::ScoreOptions::normalize[](a: measure::ScoreOptions, b: bool) -> measure::ScoreOptions;
    fn measure::ScoreOptions::nodes[](a: measure::ScoreOptions, b: impl IntoIterator<Item = impl Into<String>>) -> measure::ScoreOptions;
    fn measure::ScoreOptions::samples[](a: measure::ScoreOptions, b: usize) -> measure::ScoreOptions;
    fn measure::ScoreOptions::epsilon[](a: measure::ScoreOptions, b: f64) -> measure::ScoreOptions;
    fn measure::ScoreOptions::seed[](a: measure::ScoreOptions, b: u64) -> measure::ScoreOptions;
    fn measure::approximate_median[](a: &Graph, b: f64, c: &Monitor) -> Result<measure::Median>;
    fn measure::extremes[](a: &Graph, b: &measure::ExtremesOptions, c: &Monitor) -> Result<measure::Extremes>;
    fn measure::median[](a: &Graph, b: Direction, c: &Monitor) -> Result<measure::Median>;
    fn measure::scores[](a: &Graph, b: &measure::ScoreOptions, c: &Monitor) -> Result<Vec<Ranked>>;
    fn measure::top_closeness[](a: &Graph, b: usize, c: Direction, d: measure::Bound, e: &Monitor) -> Result<Vec<Ranked>>;
    fn prominent::Options::new[]() -> prominent::Options;
    fn prominent::Options::method[](a: prominent::Options, b: prominent::Method) -> prominent::Options;
    fn prominent::Options::top[](a: prominent::Options, b: usize) -> prominent::Options;
    fn prominent::Options::jump[](a: prominent::Options, b: f64) -> prominent::Options;
    fn prominent::Options::alpha[](a: prominent::Options, b: f64) -> prominent::Options;
    fn prominent::Options::steps[](a: prominent::Options, b: u64) -> prominent::Options;
    fn prominent::Options::seed[](a: prominent::Options, b: u64) -> prominent::Options;
    fn prominent::rank[](a: &Graph, b: &prominent::Options, c: &Monitor) -> Result<Vec<Ranked>>;
    fn reverse::Dominator::node['s](a: &'s reverse::Dominator) -> &'s str;
    fn reverse::Dominator::distance[](a: &reverse::Dominator) -> u32;
    fn reverse::Options::new[]() -> reverse::Options;
    fn reverse::Options::measure[](a: reverse::Options, b: reverse::Measure) -> reverse::Options;
    fn reverse::Options::order[](a: reverse::Options, b: reverse::Order) -> reverse::Options;
    fn reverse::Options::chances[](a: reverse::Options, b: std::num::NonZeroU32) -> reverse::Options;
    fn reverse::Options::include[](a: reverse::Options, b: impl Into<String>) -> reverse::Options;
    fn reverse::Options::exclude[](a: reverse::Options, b: impl Into<String>) -> reverse::Options;
    fn reverse::Options::hops[](a: reverse::Options, b: u32) -> reverse::Options;
    fn reverse::Options::memory[](a: reverse::Options, b: u64) -> reverse::Options;
    fn reverse::Region::nodes['s](a: &'s reverse::Region) -> Vec<&'s str>;
    fn reverse::Region::graph['s](a: &'s reverse::Region) -> &'s Graph;
    fn reverse::Region::is_maximal[](a: &reverse::Region) -> bool;
    fn reverse::Region::tests[](a: &reverse::Region) -> u64;
    fn reverse::dominance[](a: &Graph, b: &str, c: &Monitor) -> Result<Option<reverse::Dominator>>;
    fn reverse::region[](a: &Graph, b: &str, c: &reverse::Options, d: &Monitor) -> Result<reverse::Region>;
    fn store::restore[](a: impl std::io::Read) -> Result<Engine>;
    fn store::restore_with[](a: impl std::io::Read, b: EngineBuilder) -> Result<Engine>;
    fn store::save[](a: &Engine, b: impl std::io::Write) -> Result<()>;
    fn topk::harmonic[](a: &Graph, b: usize, c: Direction, d: &Monitor) -> Vec<Ranked>;
}

variants! { Change: E::Insert(_, _) | E::Delete(_, _) | E::AddNode(_) | E::RemoveNode(_) | E::Tick | _ }
variants! { Direction: E::Out | E::In | _ }
variants! { Emit: E::Changes | E::All | E::Final | _ }
variants! { Error: E::BadLine { file: _, line: _, text: _, problem: _, .. } | E::Invalid(_) | E::Io { action: _, source: _, .. } | E::Failed(_) | _ }
variants! { Objective: E::Harmonic | E::Closeness | _ }
variants! { clicks::Step: E::To(_) | E::Back | _ }
variants! { formats::Format: E::Edges | E::Csv | E::Jsonl | E::Konect | E::Adjlist | E::Metis | E::Mtx | E::Dimacs | E::Pajek | E::Gml | E::Graphml | E::Gexf | E::NodeLink | _ }
variants! { layers::Combine: E::And | E::Or | _ }
variants! { layers::Method: E::Exact | E::Naive | E::Cc1 | E::Cc2 | _ }
variants! { measure::Bound: E::Auto | E::Cut | E::Levels | E::Layering | _ }
variants! { measure::Extreme: E::Radius | E::Diameter | E::Center | E::Periphery | _ }
variants! { measure::Measure: E::Harmonic | E::Closeness | E::Eccentricity | _ }
variants! { measure::Processing: E::CentralNeighbor | E::Skip1 | E::Top | _ }
variants! { measure::Selection: E::Adaptive | E::Degree | E::Betweenness | E::Closeness | E::PageRank | E::Random | _ }
variants! { measure::Shortening: E::Shortcuts | E::Cycles | E::None | _ }
variants! { measure::Strategy: E::Interchanging | E::Difference | E::Farthest | _ }
variants! { prominent::Method: E::BiasedWalk | E::Walk | E::Degree | E::PageRank | E::Hits | E::NodeRanking | _ }
variants! { reverse::Measure: E::Degree | E::Closeness | E::Eccentricity | _ }
variants! { reverse::Order: E::OnePhase | E::TwoPhase | E::Degree | _ }
use nearmost::engine::Engine as _;
use nearmost::engine::EngineBuilder as _;
implements! { Accuracy: Copy + Debug + Eq + Shareable }
implements! { Batch: Clone + Debug + Default + FromIterator<Update<'static>> + PartialEq + Shareable }
implements! { Change<'static>: Copy + Debug + Eq + Shareable }
implements! { Direction: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { Emit: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { Engine: Debug + Send + Sync }
implements! { EngineBuilder: Clone + Debug + Default + Send + Sync }
implements! { Error: Debug + Display + Send + Sync + std::error::Error }
implements! { Graph: Clone + Debug + Shareable }
implements! { GraphBuilder: Clone + Debug + Default + Shareable }
implements! { Group: Clone + Debug + Default + PartialEq + Shareable }
implements! { Monitor: Debug + Default + Send + Sync }
implements! { Objective: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { Ranked: Clone + Debug + PartialEq + Shareable }
implements! { Report: Clone + Debug + Default + PartialEq + Shareable }
implements! { Time: Copy + Debug + Display + Ord + std::hash::Hash + Shareable }
implements! { Tracked: Clone + Debug + PartialEq + Shareable }
implements! { Update<'static>: Copy + Debug + Display + Eq + From<Change<'static>> + Shareable }
implements! { clicks::Analysis: Clone + Debug + serde::Serialize + Shareable }
implements! { clicks::Options: Clone + Debug + Default + Shareable }
implements! { clicks::Paths: Clone + Debug + Shareable }
implements! { clicks::Step<'static>: Copy + Debug + Eq + Shareable }
implements! { difficulty::Options: Clone + Debug + Default + Shareable }
implements! { difficulty::Rater<'static>: Clone + Debug + Shareable }
implements! { difficulty::Rating: Clone + Debug + PartialEq + Shareable }
implements! { formats::Format: Copy + Debug + Eq + clap::ValueEnum + Shareable }
implements! { formats::ReadOptions: Clone + Debug + Default + Shareable }
implements! { formats::Reader: Debug + Send }
implements! { layers::Central: Clone + Debug + PartialEq + Shareable }
implements! { layers::Combine: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { layers::Method: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { layers::Options: Clone + Debug + Default + Shareable }
implements! { measure::Bound: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { measure::Estimate: Copy + Debug + Eq + Shareable }
implements! { measure::Extreme: Copy + Debug + Eq + clap::ValueEnum + Shareable }
implements! { measure::Extremes: Clone + Debug + Default + Eq + Shareable }
implements! { measure::ExtremesOptions: Clone + Debug + Default + Shareable }
implements! { measure::LandmarkOptions: Clone + Debug + Shareable }
implements! { measure::Landmarks<'static>: Clone + Debug + Shareable }
implements! { measure::Measure: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { measure::Median: Clone + Debug + Eq + Shareable }
implements! { measure::PathFinder<'static>: Clone + Debug + Shareable }
implements! { measure::Processing: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { measure::ScoreOptions: Clone + Debug + Default + Shareable }
implements! { measure::Selection: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { measure::Shortening: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { measure::Strategy: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { prominent::Method: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { prominent::Options: Clone + Debug + Default + Shareable }
implements! { reverse::Dominator: Clone + Debug + Eq + Shareable }
implements! { reverse::Measure: Copy + Debug + Default + Eq + clap::ValueEnum + Shareable }
implements! { reverse::Options: Clone + Debug + Default + Shareable }
implements! { reverse::Order: Copy + Debug + Eq + clap::ValueEnum + Shareable }
implements! { reverse::Region: Clone + Debug + Shareable }
