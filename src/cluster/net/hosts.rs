//! The hosts file: where each process listens.

use std::fmt;
use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::path::Path;

use crate::formats::{ReadOptions, Rows};
use crate::model::error::{Error, Result};

/// Each process has a socket and three threads for every other.
const MOST_PROCESSES: usize = 512;

/// One line of the file.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Address {
    Numeric(SocketAddr),
    Named(String, u16),
}

impl Address {
    fn parse(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str =
            "expected host:port, such as node7:2101, 10.0.0.7:2101 or [::1]:2101";
        let (host, port) = text.rsplit_once(':').ok_or(EXPECTED)?;
        let port = port.parse().ok().filter(|&port| port > 0);
        let port = port.ok_or("expected host:port, with a port from 1 to 65535")?;
        let in_name = |c: char| c.is_ascii_alphanumeric() || "-._".contains(c);
        match text.parse() {
            Ok(address) => Ok(Self::Numeric(address)),
            _ if host.eq_ignore_ascii_case("localhost") => {
                Ok(Self::Numeric((Ipv4Addr::LOCALHOST, port).into()))
            }
            _ if !host.is_empty() && host.chars().all(in_name) => {
                Ok(Self::Named(host.to_ascii_lowercase(), port))
            }
            _ => Err(EXPECTED),
        }
    }

    /// A name never counts, since it may stand for something else on the next look-up.
    pub(super) fn is_loopback(&self) -> bool {
        matches!(self, Self::Numeric(address) if address.ip().is_loopback())
    }

    pub(super) fn resolve(&self) -> io::Result<Vec<SocketAddr>> {
        match self {
            Self::Numeric(address) => Ok(vec![*address]),
            Self::Named(host, port) => Ok((host.as_str(), *port).to_socket_addrs()?.collect()),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeric(address) => address.fmt(f),
            Self::Named(host, port) => write!(f, "{host}:{port}"),
        }
    }
}

/// The addresses of all processes, in order.
pub(super) fn read(path: &Path) -> Result<Vec<Address>> {
    if path == Path::new("-") {
        return Err(Error::Invalid("--hosts takes a file, not stdin".into()));
    }
    let mut addresses = Vec::new();
    Rows::open(path, &ReadOptions::new())?.whole_lines().each(|row| {
        let address = Address::parse(row.get(0).unwrap_or_default())?;
        if let Some(other) = addresses.iter().position(|other| *other == address) {
            return Err(format!("process {other} has this address; give each its own port"));
        }
        if addresses.len() == MOST_PROCESSES {
            return Err(format!("a run may have at most {MOST_PROCESSES} processes"));
        }
        addresses.push(address);
        Ok(())
    })?;
    if addresses.is_empty() {
        let path = path.display();
        return Err(Error::Invalid(format!("{path} names no process; give one host:port a line")));
    }
    Ok(addresses)
}

/// Where to listen for a name that resolves to `address` on its own machine.
///
/// Debian gives a machine's own name the address 127.0.1.1, which no other machine can reach.
pub(super) fn reachable(address: SocketAddr) -> SocketAddr {
    match address.ip() {
        IpAddr::V4(ip) if ip.is_loopback() => (Ipv4Addr::UNSPECIFIED, address.port()).into(),
        IpAddr::V6(ip) if ip.is_loopback() => (Ipv6Addr::UNSPECIFIED, address.port()).into(),
        _ => address,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_literal_loopback_addresses_count_as_loopback() {
        let is_loopback = |text| Address::parse(text).unwrap().is_loopback();
        assert_eq!(
            ["127.0.0.1:1", "127.9.9.9:1", "[::1]:1", "LocalHost:1"].map(is_loopback),
            [true; 4]
        );
        assert_eq!(
            ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "localhost.a:1"].map(is_loopback),
            [false; 4]
        );
    }

    #[test]
    fn a_line_needs_a_host_and_a_port() {
        for text in
            ["a", "a:", ":1", "a:0", "a:65536", "::1:80", "a b:1", "a:1 slots=2", "tcp://a:1"]
        {
            assert!(Address::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_name_that_is_loopback_at_home_listens_everywhere() {
        let listens = |text: &str| reachable(text.parse().unwrap()).to_string();
        assert_eq!(listens("127.0.1.1:5"), "0.0.0.0:5");
        assert_eq!(listens("192.0.2.1:5"), "192.0.2.1:5");
    }
}
