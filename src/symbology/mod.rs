//! One file per symbology: its tables and checks, widths to text, and text to widths.

mod formats;
mod reject;
mod rules;

pub use formats::{Formats, Symbology};
pub use reject::Reject;
pub use rules::Rules;
