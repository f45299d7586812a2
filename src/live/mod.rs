//! The live pipeline: threads, channels, tracking and confirmation.
