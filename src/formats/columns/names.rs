//! What the names of columns say. A list of words is a string, divided by spaces.

use crate::formats::fields::is_digits;
use crate::formats::roles::Role;

/// Each role's whole names, the strongest claim first, without case and punctuation.
const NAMES: [(Role, &str); 9] = [
    (Role::Source, "source src from sender origin startid caller citing"),
    (Role::Target, "target dst to dest destination tgt recipient receiver endid callee cited"),
    (Role::Time, "timestamp datetime date time ts unixtime unixts epoch eventtime createdat t"),
    (Role::Op, "op operation action"),
    (Role::Node, "node vertex"),
    (Role::Offset, "offset"),
    (Role::Partition, "partition"),
    (Role::Type, "type edgetype typ tipo directed"),
    (Role::Weight, "weight weights"),
];

/// What may follow the whole name of an end, as in `source_id` and `FromNodeId`.
const END_SUFFIXES: [&str; 9] =
    ["", "id", "node", "nodeid", "name", "label", "user", "ip", "address"];

/// Names of the two ends that are just as likely to be labels.
const DOUBTFUL_ENDS: [[&str; 2]; 3] = [["u", "v"], ["i", "j"], ["head", "tail"]];

/// Words for the two ends that belong together, and whether they tell which is the source.
const END_WORDS: [([&str; 2], bool); 17] = [
    (["source src", "target dst dest destination tgt sink"], true),
    (["from", "to"], true),
    (["sender send sending", "recipient receiver receive receiving"], true),
    (["origin orig", "destination dest dst"], true),
    (["start", "end"], true),
    (["caller calling", "callee called"], true),
    (["citing", "cited"], true),
    (["ego", "alter"], true),
    (["requested requester reported reporter", "handled handler assigned assignee"], false),
    (["follower", "followee followed"], false),
    (["parent", "child"], false),
    (["head", "tail"], false),
    (["subject", "object"], false),
    (["u", "v"], true),
    (["i", "j"], true),
    (["s", "t"], true),
    (["v", "w"], false),
];

const TIME_WORDS: &str =
    "time date timestamp datetime ts t at on when year month day epoch created valid";
/// Words for what an end has, as in `from_lat`, rather than for what it is.
const ATTRIBUTE_WORDS: &str = "lat latitude lon lng longitude x y port type class kind group \
    count degree weight size bytes age sex gender role status";
/// Words for a node, as in `user_a` and `id2`.
pub(in crate::formats) const NODE_WORDS: &str = "node nodeid vertex id user userid person name \
    actor author gene protein character student member v x";
pub(in crate::formats) const NOMINEE_WORDS: &str =
    "friend nominee nomination alter choice pick contact neighbor neighbour peer advisor colleague";
/// Names of columns that count the rows.
pub(super) const ROW_NUMBERS: &str = "unnamed0 index id suid";
/// The same, if the values agree.
pub(super) const SERIALS: &str = "no nr row rowid line seq edge edgeid link linkid";
/// Names of columns that hold neither an end nor a time.
pub(super) const AMOUNTS: &str = "count rating value";
pub(super) const MEASURES: &str = "seconds minutes hours duration cost price amount distance \
    length km miles score strength frequency total age";
/// Words for a column that may say what became of the edge.
pub(super) const EVENT_WORDS: &str = "event action status state change type kind op operation";

/// How well a name fits its role. Less is better.
pub(in crate::formats) type Rank = usize;

/// Ranks from here on do not make a row a header.
pub(in crate::formats) const DOUBTFUL: Rank = 1000;

pub(in crate::formats) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A name without its letter case and punctuation.
pub(in crate::formats) fn simplified(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a name such as `fromStop_id2`, in lower case.
pub(in crate::formats) fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in name.chars() {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == c.is_numeric()
            && !(last.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        last = c;
    }
    words
}

pub(in crate::formats) fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

pub(super) fn is_about_time(name: &str) -> bool {
    has_word(name, TIME_WORDS)
}

pub(super) fn is_attribute(name: &str) -> bool {
    has_word(name, ATTRIBUTE_WORDS) || is_about_time(name)
}

/// The set of ids that Neo4j names in `:START_ID(Person)`.
pub(super) fn id_space(name: &str) -> Option<&str> {
    let (role, space) = name.strip_suffix(')')?.split_once('(')?;
    (role.ends_with(":START_ID") || role.ends_with(":END_ID")).then_some(space)
}

/// The role that a whole name usually has.
pub(in crate::formats) fn role_of(name: &str) -> Option<(Role, Rank)> {
    let name = simplified(id_space(name).map_or(name, |_| name.split('(').next().unwrap_or(name)));
    for (role, names) in NAMES {
        let is_end = matches!(role, Role::Source | Role::Target);
        let suffixes = if is_end { &END_SUFFIXES[..] } else { &[""] };
        for (place, known) in names.split(' ').enumerate() {
            let suffix =
                name.strip_prefix(known).and_then(|s| suffixes.iter().position(|x| *x == s));
            if let Some(suffix) = suffix {
                return Some((role, suffix * 20 + place));
            }
        }
    }
    let end = DOUBTFUL_ENDS.iter().find_map(|ends| ends.iter().position(|end| *end == name))?;
    Some(([Role::Source, Role::Target][end], DOUBTFUL))
}

/// Two columns whose names go together.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Pair {
    pub(in crate::formats) columns: [usize; 2],
    /// Whether both are whole names of ends, rather than words within longer ones.
    pub(in crate::formats) is_whole: bool,
}

/// A name that has one of the words sought, and the words beside that one.
struct Half {
    column: usize,
    position: usize,
    rest: Vec<String>,
}

/// The first few names with one of `sought`, so that pairing them stays cheap in a wide table.
fn halves(names: &[Vec<String>], sought: &str) -> Vec<Half> {
    let half = |(column, words): (usize, &Vec<String>)| {
        let position = words.iter().position(|word| is_among(word, sought))?;
        Some(Half { column, position, rest: [&words[..position], &words[position + 1..]].concat() })
    };
    names.iter().enumerate().filter_map(half).take(16).collect()
}

fn each_pair(names: &[Vec<String>], sought: [&str; 2], mut visit: impl FnMut(&Half, &Half)) {
    let [firsts, seconds] = sought.map(|words| halves(names, words));
    for first in &firsts {
        seconds.iter().filter(|it| it.column != first.column).for_each(|it| visit(first, it));
    }
}

/// The pairs of names that could be the source and the target, the likeliest first.
pub(in crate::formats) fn end_pairs(names: &[impl AsRef<str>]) -> Vec<Pair> {
    let split: Vec<_> = names.iter().map(|name| words(name.as_ref())).collect();
    let roles: Vec<_> = names.iter().map(|name| role_of(name.as_ref())).collect();
    let whole = |at: usize, end| roles[at].filter(|&(role, rank)| role == end && rank < DOUBTFUL);
    let whole_rank =
        |[u, v]: [usize; 2]| Some(whole(u, Role::Source)?.1 + whole(v, Role::Target)?.1);
    let best = |end| (0..names.len()).filter_map(|at| Some((whole(at, end)?.1, at))).min();
    let mut ranked = Vec::new();
    // Whole names of different families, such as `sender` and `target`, yield to those of one.
    if let (Some(source), Some(target)) = (best(Role::Source), best(Role::Target)) {
        ranked.push((400 + source.0 + target.0, [source.1, target.1]));
    }
    let numbered = [(["1", "2"], false), (["a", "b"], false), (["0", "1"], false)];
    for (family, (sought, is_oriented)) in END_WORDS.into_iter().chain(numbered).enumerate() {
        each_pair(&split, sought, |u, v| {
            let columns = [u.column, v.column];
            let is_node = is_among(&u.rest.concat(), NODE_WORDS);
            let fits = match sought[0].len() {
                1 => u.rest == v.rest && (is_node || u.rest.is_empty() && family < END_WORDS.len()),
                _ => {
                    (u.rest == v.rest || u.position + v.position == 0)
                        && !u.rest.iter().chain(&v.rest).any(|word| is_attribute(word))
                }
            };
            let is_id = u.rest.is_empty() || u.rest.iter().any(|word| is_among(word, NODE_WORDS));
            let longer = DOUBTFUL + 100 * usize::from(u.rest != v.rest) + 50 * usize::from(!is_id);
            if let Some(rank) = whole_rank(columns).or(fits.then_some(longer + family)) {
                let in_order = [u.column.min(v.column), u.column.max(v.column)];
                ranked.push((rank, if is_oriented { columns } else { in_order }));
            }
        });
    }
    ranked.sort_unstable();
    ranked.iter().map(|&(rank, columns)| Pair { columns, is_whole: rank < DOUBTFUL }).collect()
}

/// The names that could be a spell's start and end. They are whole if they can only mean times.
pub(super) fn spell_pairs(names: &[String]) -> Vec<Pair> {
    let split: Vec<_> = names.iter().map(|name| words(name)).collect();
    let mut pairs = Vec::new();
    for sought in [
        ["onset", "terminus"],
        ["start begin", "end stop finish"],
        ["opened joined", "closed left"],
        ["from since", "to until"],
    ] {
        each_pair(&split, sought, |start, end| {
            if start.rest == end.rest && start.rest.iter().all(|word| is_among(word, TIME_WORDS)) {
                let is_whole = sought[0] == "onset" || !start.rest.is_empty();
                pairs.push(Pair { columns: [start.column, end.column], is_whole });
            }
        });
    }
    pairs
}

/// The first run of names such as `friend1,friend2,…`, and their stem.
pub(in crate::formats) fn numbered_run(
    names: &[impl AsRef<str>],
) -> Option<(std::ops::Range<usize>, String)> {
    (0..names.len()).find_map(|first| {
        let stem = simplified(names[first].as_ref()).strip_suffix('1')?.to_owned();
        let follows = |(name, n): &(&_, usize)| {
            simplified(AsRef::<str>::as_ref(*name)) == format!("{stem}{n}")
        };
        let count = names[first..].iter().zip(1..).take_while(follows).count();
        (count > 1 && !stem.is_empty()).then_some((first..first + count, stem))
    })
}

/// The columns with names such as `friend0,friend1` or `first_choice,second_choice`, in any order.
pub(in crate::formats) fn nominations(names: &[impl AsRef<str>]) -> Vec<usize> {
    const ORDINALS: &str = "first second third fourth fifth best st nd rd th a b c d e";
    let stem = |at: usize| {
        let mut words = words(names[at].as_ref());
        words.retain(|word| !is_digits(word) && !is_among(word, ORDINALS));
        words
    };
    let is_nominee = |words: &Vec<String>| {
        words.iter().any(|word| is_among(word, NOMINEE_WORDS))
            && !words.iter().any(|word| is_attribute(word))
    };
    let Some(first) = (0..names.len()).map(stem).find(is_nominee) else { return Vec::new() };
    let columns: Vec<_> = (0..names.len()).filter(|&at| stem(at) == first).collect();
    // `contact_a,contact_b` are the two ends.
    let is_pair = columns.len() == 2 && has_word(names[columns[1]].as_ref(), "b");
    if columns.len() < 2 || is_pair { Vec::new() } else { columns }
}

/// Whether a cell of Gephi's `Type` column says directed, in the languages that Gephi speaks.
pub(in crate::formats) fn edge_type(cell: &str) -> Option<bool> {
    const DIRECTED: &str = "directed true orienté dirigé dirigée dirigido dirigida direcionado \
        direcionada gerichtet orientato orientata ориентированное 有向";
    const NEGATIONS: [&str; 6] = ["un", "non", "não", "no", "не", "not"];
    if cell.eq_ignore_ascii_case("directed") || cell.eq_ignore_ascii_case("undirected") {
        return Some(cell.len() == "directed".len());
    }
    let word = simplified(cell);
    let is_negated = |not: &&str| word.strip_prefix(not).is_some_and(|it| is_among(it, DIRECTED));
    if is_among(&word, "mutual false 無向 无向") || NEGATIONS.iter().any(is_negated) {
        return Some(false);
    }
    is_among(&word, DIRECTED).then_some(true)
}
