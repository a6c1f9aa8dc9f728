//! `reverse`, `layers`, `prominent`, `difficulty` and `clicks`.

mod cancelling;
mod clicks;
mod difficulty;
mod layers;
mod prominent;
mod reverse;

use tempfile::TempDir;

const TOWN: &str = "fixtures/questions/town.txt";
const SITE: &str = "fixtures/questions/site.txt";

/// A directory of inputs and outputs that lasts as long as a test.
struct Files(TempDir);

impl Files {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}
