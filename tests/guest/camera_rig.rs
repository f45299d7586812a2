//! Works the virtual cameras in the test guest: see `cases.sh`.

#[cfg(target_os = "linux")]
mod rig;
#[cfg(target_os = "linux")]
mod window;

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<()> {
    rig::run()
}

#[cfg(not(target_os = "linux"))]
fn main() -> anyhow::Result<()> {
    anyhow::bail!("the virtual cameras are Linux drivers")
}
