//! Keeps a panic on one frame or file from spreading, and Rust's own report of it off the terminal.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// Does some work, or returns the message that it panicked with. What it changed may then be in any state.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let was_contained = IS_CONTAINED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINED.set(was_contained);
    outcome.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
    })
}

/// Called within [`contain`]: a later panic in that work is still caught, but printed like any other.
#[cfg(feature = "app")]
pub fn report_from_here() {
    IS_CONTAINED.set(false);
}

/// From now on, contained panics print nothing, unless `RUST_BACKTRACE` is `full`. It holds for the whole
/// process, so only the program calls it, and never the library.
#[cfg(feature = "app")]
pub fn silence_contained() {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|value| value != "full") {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CONTAINED.get() {
                print(panic);
            }
        }));
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// The hook would stay for all other tests, so this one runs itself again in a process of its own.
    #[test]
    fn only_a_panic_that_is_not_contained_is_printed() {
        const IS_CHILD: &str = "BARLENS_TEST_PANICS";
        if std::env::var_os(IS_CHILD).is_some() {
            silence_contained();
            let _ = contain(|| {
                let _ = contain(|| panic!("inner slip"));
                panic!("outer slip");
            });
            panic!("real fall");
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.args(["--nocapture", "only_a_panic_that_is_not_contained_is_printed"]);
        let output = child.env(IS_CHILD, "1").env("RUST_BACKTRACE", "0").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(printed.contains("real fall") && !printed.contains("slip"), "{printed}");
    }
}
