//! What `--source` names.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use super::demo::{DemoClip, Part};
use super::file::{FolderClip, Still, Video};
use super::phone::{Link, PhoneSource};
use super::stream::Stream;
use super::{Address, BackendName, Kind, ModeRequest, Source, SourceError, picture};

/// A source that is not open yet, and so can be sent to the capture thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spec {
    /// An index, a device path or part of a name; none is the best camera.
    Camera(Option<String>),
    Stream(Address),
    /// Its frames come once a server has been started on the link.
    Phone(Link),
    Picture(PathBuf),
    Folder(PathBuf),
    Video(PathBuf),
    Demo(Part),
}

impl Spec {
    /// Tells a picture from a video by its content. `demo`, `phone` and numbers are never taken as file names.
    pub fn parse(text: impl Into<OsString>) -> Self {
        let path = PathBuf::from(text.into());
        let text = path.to_string_lossy().into_owned();
        if text == "demo" {
            Self::Demo(Part::Whole)
        } else if text == "phone" {
            Self::Phone(Link::default())
        } else if Address::is_meant(&text) && !path.exists() {
            Self::Stream(Address::new(&text))
        } else if text.parse::<u32>().is_err() && (path.is_file() || path.is_dir() || is_file_name(&path)) {
            Self::of_path(path)
        } else {
            Self::Camera(Some(text))
        }
    }

    /// For a file or folder that the user opened or dropped.
    pub fn of_path(path: PathBuf) -> Self {
        if path.is_dir() {
            Self::Folder(path)
        } else if picture::may_be_video(&path) {
            Self::Video(path)
        } else {
            Self::Picture(path)
        }
    }

    pub fn is_demo(&self) -> bool {
        matches!(self, Self::Demo(_))
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Camera(_) | Self::Stream(_) | Self::Phone(_) => Kind::Feed,
            Self::Picture(_) => Kind::Still,
            Self::Folder(_) | Self::Video(_) | Self::Demo(_) => Kind::Clip,
        }
    }

    /// Opens it with the default backend.
    pub fn open(&self, mode: Option<ModeRequest>) -> Result<Box<dyn Source>, SourceError> {
        self.open_with(BackendName::default(), mode)
    }

    /// A camera is tried in `mode` first, and then in its best modes. Other sources ignore both arguments.
    pub fn open_with(
        &self,
        backend: BackendName,
        mode: Option<ModeRequest>,
    ) -> Result<Box<dyn Source>, SourceError> {
        Ok(match self {
            Self::Camera(wanted) => backend.open(wanted.as_deref(), mode)?,
            Self::Stream(address) => Box::new(Stream::open(address)?),
            Self::Phone(link) => Box::new(PhoneSource::open(link)?),
            Self::Picture(path) => Box::new(Still::open(path)?),
            Self::Folder(path) => Box::new(FolderClip::open(path)?),
            Self::Video(path) => Box::new(Video::open(path)?),
            Self::Demo(part) => Box::new(DemoClip::new(*part)),
        })
    }
}

/// Whether something that does not exist was meant as a file, and should be reported as a missing one.
fn is_file_name(path: &Path) -> bool {
    let has_extension = path.extension().and_then(|ending| ending.to_str()).is_some_and(|ending| {
        ending.starts_with(|c: char| c.is_ascii_alphabetic())
            && ending.chars().all(|c| c.is_ascii_alphanumeric())
    });
    !path.starts_with("/dev") && !path.exists() && (has_extension || path.components().count() > 1)
}

impl Default for Spec {
    fn default() -> Self {
        Self::Camera(None)
    }
}

impl From<OsString> for Spec {
    fn from(text: OsString) -> Self {
        Self::parse(text)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Camera(None) => f.write_str("the first camera"),
            Self::Camera(Some(wanted)) => write!(f, "camera {wanted}"),
            Self::Picture(path) | Self::Folder(path) | Self::Video(path) => path.display().fmt(f),
            Self::Stream(address) => address.fmt(f),
            Self::Phone(_) => f.write_str("the phone's camera"),
            Self::Demo(_) => f.write_str("demo"),
        }
    }
}
