//! Who may ask the service.

use std::net::{IpAddr, SocketAddr};
use std::path::Path;

use hyper::StatusCode;
use hyper::header::{self, HeaderValue};
use hyper::http::uri::Authority;
use subtle::ConstantTimeEq;

use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::views::server::{Request, Response, error};

pub(super) enum Access {
    /// Programs on this machine, but no page that has pointed a name of its own at it.
    Loopback,
    Token(String),
}

impl Access {
    pub(super) fn new(address: SocketAddr, token_file: Option<&Path>) -> Result<Self> {
        let flag = setting("token_file");
        let Some(path) = token_file else {
            return address.ip().is_loopback().then_some(Self::Loopback).ok_or_else(|| {
                let listen = setting("listen").to(address);
                Kind::BadSetting.error(message!(
                    listen,
                    " is open to the network, so it needs ",
                    flag,
                    "; a bare port is for this machine alone"
                ))
            });
        };
        let refuse = |problem: String| {
            Kind::BadSetting.error(message!(flag.clone().to(path.display()), ": {problem}"))
        };
        let text = std::fs::read_to_string(path).map_err(|error| refuse(error.to_string()))?;
        let token = text.trim_start_matches('\u{feff}').trim();
        if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(refuse(
                "it must hold one word of ASCII, such as `openssl rand -hex 32` prints".into(),
            ));
        }
        Ok(Self::Token(token.to_owned()))
    }

    /// `None` if the request may be answered.
    pub(super) fn refusal(&self, request: &Request) -> Option<Response> {
        let header = |name| request.headers().get(name).map(|it| it.to_str().unwrap_or_default());
        let Self::Token(token) = self else {
            let problem = "without --token-file, the Host must be localhost or a loopback address";
            return (!header(header::HOST).is_none_or(is_loopback))
                .then(|| error(StatusCode::FORBIDDEN, problem));
        };
        let is_ours = |(scheme, given): (&str, &str)| {
            scheme.eq_ignore_ascii_case("bearer")
                && given.trim().as_bytes().ct_eq(token.as_bytes()).into()
        };
        let given = header(header::AUTHORIZATION).and_then(|value| value.split_once(' '));
        if request.uri().path() == "/healthz" || given.is_some_and(is_ours) {
            return None;
        }
        let mut response =
            error(StatusCode::UNAUTHORIZED, "send the header `Authorization: Bearer TOKEN`");
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        Some(response)
    }
}

fn is_loopback(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost")
            || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    })
}
