//! A phone's browser, as the camera and as a face of the session.
//!
//! A [`Server`] gives the phone a page over HTTPS. The page posts JPEG frames and requests, and each is answered with what the
//! [`Screen`] last put on the link.

mod cards;
mod certificate;
mod frame_order;
mod gate;
mod marks;
mod network;
mod pairing;
mod qr;
mod requests;
mod routes;
mod screen;
mod server;
mod upload;

pub use network::{Interface, Listen, Setup};
pub use pairing::Device;
pub use qr::QrCode;
pub use screen::Screen;
pub use server::{Progress, Server};

pub use crate::source::phone::{Link, PhoneError};

/// How to pass the browser's warning about the certificate.
pub const WARNING_ADVICE: [&str; 2] = [
    "The browser warns that the connection is not private, because this computer made its own certificate.",
    "Safari: Show Details, then \"visit this website\". Chrome and Firefox: Advanced, then Proceed or Accept.",
];

/// The usual reasons why no phone arrives.
pub fn usual_causes(port: u16) -> [String; 3] {
    [
        "The phone is on another network, on mobile data or on a VPN.".into(),
        "It is a guest Wi-Fi, which keeps its devices apart. Join this computer to the phone's hotspot."
            .into(),
        format!("A firewall on this computer blocks TCP port {port}."),
    ]
}
