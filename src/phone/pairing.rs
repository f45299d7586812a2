//! Which phone is the camera.

use std::fmt;
use std::net::IpAddr;

use subtle::ConstantTimeEq;

/// Words in a `User-Agent`, and what they mean. Phones name desktop systems too, so the order matters.
const KINDS: &[(&str, &str)] = &[("iPhone", "iPhone"), ("iPad", "iPad"), ("Android", "Android phone")];

/// A phone as the user is told of it. No text that it sent is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Device {
    kind: &'static str,
    ip: IpAddr,
}

impl Device {
    pub(super) fn new(user_agent: &str, ip: IpAddr) -> Self {
        let kind = KINDS.iter().find(|kind| user_agent.contains(kind.0)).map_or("Browser", |kind| kind.1);
        Self { kind, ip: ip.to_canonical() }
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.kind, self.ip)
    }
}

/// The first phone that asks is paired until the server stops, also while it is locked or out of range.
/// It is known by a random token that its page makes up, since its IP address may change.
#[derive(Default)]
pub struct Pairing {
    token: Option<String>,
}

impl Pairing {
    /// Says whether this phone is now the paired one.
    pub fn claim(&mut self, token: &str) -> bool {
        self.token.get_or_insert_with(|| token.to_owned());
        self.is_paired(token)
    }

    pub fn is_paired(&self, token: &str) -> bool {
        self.token.as_ref().is_some_and(|paired| is_same_secret(paired, token))
    }
}

/// Takes the same time however much of a guess is right.
pub fn is_same_secret(secret: &str, guess: &str) -> bool {
    secret.as_bytes().ct_eq(guess.as_bytes()).into()
}
