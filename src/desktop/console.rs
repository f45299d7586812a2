//! Windows: the program starts without a console, so that none opens beside the window.

use std::os::windows::io::AsRawHandle;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_BORROWED: AtomicBool = AtomicBool::new(false);

/// Prints to the terminal that started the program, if one did. A pipe or a file stays as it is.
pub fn attach() {
    IS_BORROWED.store(winsafe::AttachConsole(winsafe::PidParent::Parent).is_ok(), Ordering::Relaxed);
}

/// Whether the console is that of a shell which has not waited for us, and reads the keyboard itself.
pub fn is_borrowed() -> bool {
    IS_BORROWED.load(Ordering::Relaxed)
}

/// Whether a message would go anywhere.
pub fn has_output() -> bool {
    !std::io::stderr().as_raw_handle().is_null()
}
