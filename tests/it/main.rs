//! Tests of the library and the program as their users meet them. One binary, to link once.

mod classic;
#[cfg(target_os = "linux")]
mod displays;
mod embedding;
mod imports;
mod inspect;
mod inventory;
mod lists;
#[cfg(target_os = "linux")]
mod phone;
mod pictures;
mod printed;
mod recording;
mod released;
mod released_shelves;
mod scan_command;
mod scanner;
mod shelf_walk;
mod sources;
mod streams;
mod tools;
#[cfg(target_os = "linux")]
mod typing;
#[cfg(target_os = "linux")]
mod video_process;
mod watch;
mod window;
