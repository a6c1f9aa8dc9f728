//! Plain choices that several layers share.

/// Which way distances run in a directed graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Direction {
    /// From the node to the others
    #[default]
    Out,
    /// From the others to the node
    In,
}

/// What nodes are ranked by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Centrality {
    /// The sum of 1/distance to the nodes reached
    #[default]
    Harmonic,
    /// The inverse of the mean distance, scaled by the share of nodes reached
    Closeness,
    /// How many nodes are reached, itself included
    Reach,
}

/// What the most central group maximises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Objective {
    /// The sum of 1/distance from the group to each other node
    #[default]
    Harmonic,
    /// The number of nodes reached, then the least total distance to them
    Closeness,
}

/// Which of the states looked at are reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Emit {
    /// Those where the order of the ranking or group, or a tracked score, changed
    #[default]
    Changes,
    /// Every one
    All,
    /// Only the last
    Final,
    /// Those where the first place changed hands
    Leader,
    /// Those where a node joined or left the ranking or the group
    Members,
}

/// What a jump in the offsets of a partition does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Gaps {
    /// The first gets a warning
    #[default]
    Warn,
    /// The update after it is refused
    Fail,
    /// Nothing
    Allow,
}

/// A choice whose name is one word, as it is typed.
pub(crate) fn word(choice: impl std::fmt::Debug) -> String {
    format!("{choice:?}").to_lowercase()
}
