//! One file per subcommand.

pub mod add;
pub mod cameras;
pub mod export;
pub mod find;
pub mod inspect;
pub mod inventory;
pub mod lists;
pub mod manual;
pub mod remove;
pub mod scan;
pub mod watch;
pub mod window;
