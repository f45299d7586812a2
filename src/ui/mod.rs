//! The window, one file per panel.
