//! Finds and reads lines of print. It knows nothing of what they mean.

pub mod alphabet;
pub mod ctc;
pub mod locate;
pub mod network;
pub mod read;
pub mod trace;
pub mod transcript;
