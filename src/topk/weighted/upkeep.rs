//! When bounds are made anew, and how many waiting changes they then cover, by counted work.

/// Fewer repairs than this tell too little about their cost.
const SAMPLE: u64 = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Upkeep {
    /// The work of the last build, and of the last that covered no changes.
    build: u64,
    plain_build: u64,
    /// The work since then that fresh bounds would have spared.
    waste: u64,
    /// How many changes the bounds were made to cover, and how many have come since.
    covered: usize,
    age: usize,
    /// The changes that no build covered, and the work of repairing the bounds after them.
    repaired: u64,
    repair_work: u64,
    /// How many changes the next build may cover; 0 until that is first asked.
    length: usize,
}

impl Upkeep {
    /// How many of the changes waiting a build should cover: none, if repairs cost less.
    pub(super) fn lookahead(&mut self, waiting: usize) -> usize {
        if self.repaired < SAMPLE || self.repair_work == 0 {
            return 0;
        }
        let repaying = (2 * self.plain_build * self.repaired / self.repair_work) as usize + 1;
        if self.length == 0 {
            self.length = 2 * repaying;
        }
        Some(waiting.min(self.length)).filter(|&length| length >= repaying).unwrap_or(0)
    }

    /// Before a build, learns from how the last one fared.
    pub(super) fn note_end(&mut self) {
        if self.age < self.covered {
            self.length = self.age.max(self.covered / 4).max(1);
        } else if self.covered == 0 {
            self.length += self.length.div_ceil(4);
        } else if self.waste < self.build {
            self.length = self.length.max(2 * self.covered);
        }
        (self.covered, self.age, self.waste) = (0, 0, 0);
    }

    /// What a build that looks ahead may cost.
    pub(super) fn most_for_lookahead(&self) -> u64 {
        3 * self.plain_build
    }

    pub(super) fn note_build(&mut self, covered: usize, work: u64) {
        (self.covered, self.build) = (covered, work);
        if covered == 0 {
            self.plain_build = work;
        }
    }

    /// `repair` is the work that the change caused, if no build covered it.
    pub(super) fn note_change(&mut self, repair: u64, waste: u64) {
        self.age += 1;
        self.waste += waste;
        if self.age > self.covered {
            (self.repaired, self.repair_work) = (self.repaired + 1, self.repair_work + repair);
        }
        if self.repaired == 64 * SAMPLE {
            (self.repaired, self.repair_work) = (self.repaired / 2, self.repair_work / 2);
        }
    }

    pub(super) fn note_look(&mut self, work: u64) {
        self.waste += work;
        if self.age > self.covered {
            self.repair_work += work;
        }
    }

    /// What one look may spend before it is cheaper to start afresh.
    pub(super) fn most_for_look(&self) -> u64 {
        (2 * self.build).saturating_sub(self.waste).min(self.build / 2)
    }
}
