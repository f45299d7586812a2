//! Why there is no phone to read from.

use std::net::SocketAddr;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PhoneError {
    #[error("This computer is on no network. Join the phone's Wi-Fi or its hotspot, and try again.")]
    NoNetwork,
    /// With the interfaces that there are, in words.
    #[error("This computer has no address on a local network, only {0}. Choose one with --listen.")]
    NoLocalNetwork(String),
    #[error("Cannot listen on {0}: another program uses that port. Choose another with --listen.")]
    PortInUse(SocketAddr),
    #[error("Cannot listen on {0}: that is not an address of this computer.")]
    ForeignAddress(SocketAddr),
    #[error("Cannot listen on {address}: {cause}")]
    Listen { address: SocketAddr, cause: String },
    #[error("Cannot set up HTTPS for the phone: {0}")]
    Tls(String),
    #[error("The phone sends no pictures. Unlock it, bring the page to the front, and check its Wi-Fi.")]
    Silent,
    #[error("barlens has stopped listening for a phone.")]
    Stopped,
}
