//! How well one set of nodes matches another.

use hashbrown::HashSet;

/// How well a set of nodes that was found matches the true one.
///
/// Two empty sets match perfectly. Otherwise a share of an empty set is 0.
///
/// ```
/// let accuracy = nearmost::Accuracy::new(["a", "b"], ["b", "c", "d", "e"]);
/// assert_eq!((accuracy.precision(), accuracy.recall(), accuracy.jaccard()), (0.5, 0.25, 0.2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accuracy {
    found: usize,
    truth: usize,
    shared: usize,
}

impl Accuracy {
    /// Compares two sets of labels. Repeats count once.
    pub fn new<'a>(
        found: impl IntoIterator<Item = &'a str>,
        truth: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let found: HashSet<_> = found.into_iter().collect();
        let truth: HashSet<_> = truth.into_iter().collect();
        Self { found: found.len(), truth: truth.len(), shared: found.intersection(&truth).count() }
    }

    /// The share of the nodes found that are true.
    pub fn precision(&self) -> f64 {
        self.share(self.shared, self.found)
    }

    /// The share of the true nodes that were found.
    pub fn recall(&self) -> f64 {
        self.share(self.shared, self.truth)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        self.share(2 * self.shared, self.found + self.truth)
    }

    /// The size of the intersection over that of the union.
    pub fn jaccard(&self) -> f64 {
        self.share(self.shared, self.found + self.truth - self.shared)
    }

    fn share(&self, part: usize, whole: usize) -> f64 {
        if self.found + self.truth == 0 { 1.0 } else { part as f64 / whole.max(1) as f64 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_sets_give_numbers() {
        let all = |a: Accuracy| [a.precision(), a.recall(), a.f1(), a.jaccard()];
        assert_eq!(all(Accuracy::new([], [])), [1.0; 4]);
        assert_eq!(all(Accuracy::new([], ["a"])), [0.0; 4]);
        assert_eq!(all(Accuracy::new(["a", "a"], [])), [0.0; 4]);
    }
}
