//! What a live feed carries from one frame to the next.

/// Fits and evidence from earlier frames of one feed. Start a new one when the source changes.
#[derive(Clone, Default)]
pub struct Memory {}
