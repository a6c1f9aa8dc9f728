//! The connections of a run. Timely's own would retry for ever and trust anyone.

mod handshake;
mod hosts;
mod link;
mod meeting;
mod peers;
mod secret;
mod terms;

use std::net::TcpListener;
use std::sync::Arc;

pub(super) use link::Link;
pub(super) use peers::Peers;
pub(super) use terms::Terms;

use self::handshake::Card;
use self::hosts::Address;
use self::meeting::Party;
use self::secret::Secret;
use super::Options;
use crate::model::error::{Error, Result};

/// This process's place in a run, taken before the inputs are read so that a slip shows at once.
pub(crate) struct Seat {
    pub(super) options: Options,
    hosts: Vec<Address>,
    secret: Secret,
    listener: TcpListener,
}

impl Seat {
    pub(crate) fn take(options: Options) -> Result<Self> {
        let (hosts, process) = (hosts::read(&options.hosts)?, options.process);
        let Some(address) = hosts.get(process) else {
            return Err(Error::Invalid(format!(
                "there is no process {process} in {}, whose lines count from 0 to {}",
                options.hosts.display(),
                hosts.len() - 1
            )));
        };
        let secret = Secret::find(options.secret_file.as_deref(), &hosts)?;
        let listener = listen(address).map_err(|error| {
            Error::Failed(format!(
                "process {process} cannot listen at {address}: {error}; its line in {} must name \
                 this machine and a free port",
                options.hosts.display()
            ))
        })?;
        Ok(Self { options, hosts, secret, listener })
    }

    pub(super) fn processes(&self) -> usize {
        self.hosts.len()
    }

    /// The terms of any run, for a `command` to add its own to.
    pub(super) fn terms(&self, command: &str) -> Terms {
        let mut terms = Terms::new(command);
        terms.add("the number of hosts", self.processes());
        terms.add("--peer-timeout", format_args!("{:?}", self.options.peer_timeout));
        terms
    }

    /// A link to each process but this one, all on the same terms. Nobody can call after this.
    pub(super) fn connect(self, terms: Terms) -> Result<(Vec<Option<Link>>, Peers)> {
        let Self { options, hosts, secret, listener } = self;
        let mut links = vec![None; hosts.len()];
        let party =
            Arc::new(Party { hosts, secret, card: Card { process: options.process, terms } });
        let (alarm, departures) = crossbeam_channel::unbounded();
        let mut peers = Peers::new(party.name(options.process), departures);
        let met = meeting::meet(&party, &listener, options.connect_timeout, |process, socket| {
            let link = Link::new(socket, party.name(process), options.peer_timeout, alarm.clone())?;
            peers.wires.push(Arc::clone(&link.wire));
            links[process] = Some(link);
            Ok(())
        });
        let met = met.and_then(|()| peers.start_together(&links)).map(|()| 0);
        if met.is_err() {
            peers.leave(&met);
        }
        met.map(|_| (links, peers))
    }
}

fn listen(address: &Address) -> std::io::Result<TcpListener> {
    let mut addresses = address.resolve()?;
    if matches!(address, Address::Named(..)) {
        addresses.sort_by_key(|address| address.ip().is_loopback());
        addresses = addresses.into_iter().map(hosts::reachable).collect();
    }
    let listener = TcpListener::bind(&addresses[..])?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}
