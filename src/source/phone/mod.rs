//! A phone as a source of frames. Its server is in `phone/`.

mod error;
mod link;
mod request;
pub mod view;

pub use error::PhoneError;
pub use link::Link;
pub(super) use link::PhoneSource;
pub use request::{Place, Request};
