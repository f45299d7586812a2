//! A phone as the camera, all on loopback: real Chromium for the page, and a plain client for the rest.

mod access;
mod browser;
mod client;
mod clip;
mod faces;
mod page;
mod relay;
mod terminal;
mod walk;
mod window;
