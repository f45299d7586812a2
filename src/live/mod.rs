//! The live pipeline: threads, channels, tracking and confirmation.

pub mod batch;
