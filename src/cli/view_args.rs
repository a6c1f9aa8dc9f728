//! The flags that choose how results are shown.

use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use crate::formats::ReadOptions;
use crate::model::error::{Error, Result};
use crate::output::{Format, Style, Times};
use crate::session::Input;
use crate::views::observers::{Observers, Views};
use crate::views::service::Listen;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// How to print results [default: table on a terminal, else jsonl]
    #[arg(long, value_name = "FORMAT")]
    output: Option<Format>,

    /// In CSV, do not put ' before a label that a spreadsheet would run as a formula
    #[arg(long)]
    raw_labels: bool,
}

impl OutputArgs {
    pub(crate) fn style(&self) -> Style {
        let usual = if io::stdout().is_terminal() { Format::Table } else { Format::Jsonl };
        Style { raw_labels: self.raw_labels, ..self.output.unwrap_or(usual).into() }
    }
}

// For the commands that print times. A doc comment would replace their own in the help.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct TimedOutputArgs {
    #[command(flatten)]
    output: OutputArgs,

    /// How to print times
    #[arg(long, value_name = "FORM", default_value = "seconds")]
    times: Times,
}

impl TimedOutputArgs {
    pub(crate) fn style(&self, read: &ReadOptions) -> Style {
        Style { times: self.times, zone: read.timezone.unwrap_or_default(), ..self.output.style() }
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Views")]
pub(crate) struct ViewArgs {
    /// Show the ranking live in the terminal; reports still go to stdout if it is redirected
    #[arg(long)]
    pub(super) dashboard: bool,

    /// When the run ends, write one self-contained page with charts of it
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub(super) html: Option<PathBuf>,

    /// Serve Prometheus metrics at HOST:PORT, or at a bare PORT on 127.0.0.1
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub(super) metrics: Option<SocketAddr>,

    /// Answer HTTP requests for the ranking, any node's score, the reports and a live page
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub(super) listen: Option<SocketAddr>,

    /// The bearer token that --listen demands; any address but loopback needs one
    #[arg(long, value_name = "FILE", requires = "listen", value_hint = clap::ValueHint::FilePath)]
    token_file: Option<PathBuf>,
}

impl ViewArgs {
    pub(crate) fn start(&self, input: &Input, style: Style) -> Result<Observers> {
        if self.dashboard && input.reads_stdin() && io::stdin().is_terminal() {
            return Err(Error::Invalid(
                "--dashboard takes the keyboard, so the updates must be piped in: \
                 tail -n +1 -F LOG | nearmost stream --dashboard"
                    .into(),
            ));
        }
        Observers::start(Views {
            source: input.name(),
            live_input: input.is_live(),
            dashboard: self.dashboard,
            page: self.html.clone(),
            metrics: self.metrics,
            listen: self.listen.map(|address| Listen {
                address,
                token_file: self.token_file.clone(),
                style,
            }),
        })
    }
}

fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    if let Ok(port) = text.parse::<u16>() {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    let named = || text.to_socket_addrs().ok()?.min_by_key(SocketAddr::is_ipv6);
    (!text.starts_with(':'))
        .then(named)
        .flatten()
        .ok_or("give a port such as 9184, or a host and port such as 0.0.0.0:9184")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_named_host_opens_the_metrics_to_the_network() {
        let parsed = |text| parse_address(text).map(|address| address.to_string()).ok();
        assert_eq!(parsed("9184").unwrap(), "127.0.0.1:9184");
        assert_eq!(parsed("0.0.0.0:9184").unwrap(), "0.0.0.0:9184");
        assert_eq!(parsed("[::1]:9184").unwrap(), "[::1]:9184");
        assert_eq!([":9184", "65536", "127.0.0.1", ""].map(parsed), [const { None }; 4]);
    }
}
