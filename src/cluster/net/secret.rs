//! The secret that the processes of a run share.

use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::hosts::Address;
use crate::model::error::{Error, Result};

pub(super) const VARIABLE: &str = "NEARMOST_SECRET";

/// Whoever records a handshake can try guesses at leisure, so a secret must not be short.
const SHORTEST: usize = 16;
const LONGEST: usize = 4096;
const MAKE_ONE: &str = "`openssl rand -hex 32` makes one";

pub(super) type Proof = [u8; 32];

/// Empty on loopback if none is given.
pub(super) struct Secret(Vec<u8>);

impl Secret {
    /// From `file`, or else from the environment.
    pub(super) fn find(file: Option<&Path>, hosts: &[Address]) -> Result<Self> {
        let given = match file {
            Some(path) => Some((path.display().to_string(), read(path)?)),
            None => std::env::var_os(VARIABLE).map(|text| (VARIABLE.to_owned(), text.into_vec())),
        };
        Self::new(given, hosts)
    }

    /// `given` is a secret and the name of its source.
    pub(super) fn new(given: Option<(String, Vec<u8>)>, hosts: &[Address]) -> Result<Self> {
        let Some((source, bytes)) = given else {
            return match hosts.iter().find(|address| !address.is_loopback()) {
                None => Ok(Self(Vec::new())),
                Some(address) => Err(Error::Invalid(format!(
                    "{address} is not a loopback address, so the processes need a shared secret \
                     in --secret-file or {VARIABLE}; {MAKE_ONE}"
                ))),
            };
        };
        // A file ends in a newline that the shell drops on the way to a variable.
        let secret = bytes.trim_ascii();
        if secret.len() < SHORTEST || bytes.len() > LONGEST {
            return Err(Error::Invalid(format!(
                "the secret in {source} must have {SHORTEST} to {LONGEST} bytes; {MAKE_ONE}"
            )));
        }
        Ok(Self(secret.to_vec()))
    }

    pub(super) fn prove(&self, parts: &[&[u8]]) -> Proof {
        self.mac(parts).finalize().into_bytes().into()
    }

    /// Takes the same time wherever a proof is wrong.
    pub(super) fn accepts(&self, parts: &[&[u8]], proof: &Proof) -> bool {
        self.mac(parts).verify_slice(proof).is_ok()
    }

    fn mac(&self, parts: &[&[u8]]) -> Hmac<Sha256> {
        let mut mac = Hmac::<Sha256>::new_from_slice(&self.0).expect("HMAC takes any key");
        for part in parts {
            mac.update(&(part.len() as u64).to_le_bytes());
            mac.update(part);
        }
        mac
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        (&file).take(LONGEST as u64 + 1).read_to_end(&mut bytes)?;
        file.metadata()
    });
    let path = path.display();
    let file =
        read.map_err(|error| Error::Invalid(format!("cannot read the secret in {path}: {error}")))?;
    if file.is_file() && file.permissions().mode() & 0o004 != 0 {
        tracing::warn!("every user may read the secret in {path}; `chmod 600` keeps it yours");
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_address_off_loopback_requires_a_secret() {
        let hosts = [Address::Numeric(([127, 0, 0, 1], 1).into()), Address::Named("far".into(), 1)];
        let given = |text: &str| Some(("a file".to_owned(), text.into()));
        assert!(Secret::new(None, &hosts[..1]).is_ok());
        assert!(Secret::new(given("sixteen letters!\n"), &hosts).is_ok());
        let refusal = Secret::new(None, &hosts).err().unwrap().to_string();
        assert!(refusal.contains("far:1") && refusal.contains(VARIABLE), "{refusal}");
        for weak in ["", "fifteen letters\n", &" ".repeat(20)] {
            assert!(Secret::new(given(weak), &hosts).is_err(), "{weak:?}");
        }
    }
}
