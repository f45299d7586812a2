//! What can be wrong with a stream, and what to do about it.

/// Why a stream gives no frames. The caller adds the address.
///
/// ffmpeg's own messages repeat the address with its password, so they only select one of these.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StreamFault {
    #[error("it must start with http:// or rtsp://.")]
    UnknownScheme,
    #[error(
        "it is not of the form rtsp://user:password@host:port/path. In a password or a path, write @ as %40. \
         In a password, write / as %2F, ? as %3F and # as %23."
    )]
    Malformed,
    #[error(
        "a stream needs the program ffmpeg, which could not be started ({0}). Install it, and try again."
    )]
    NoFfmpeg(String),
    #[error("a stream needs ffmpeg 5 or later.")]
    OldFfmpeg,
    #[error("no computer has that name. Check the address.")]
    UnknownHost,
    #[error("the connection was refused. Start the camera's app or server, and check the port.")]
    Refused,
    #[error("there is no answer. Check that the camera is on, and on the same network.")]
    NoAnswer,
    #[error("the user name or password is missing or wrong.")]
    Unauthorised,
    #[error("the camera has no stream at that path. Its app or manual gives the right one, such as /video.")]
    NotFound,
    #[error("the camera's server reports an error. It may allow only one viewer at a time.")]
    ServerError,
    #[error("it is not a video stream. It may be the camera's web page: try a path such as /video.")]
    NotVideo,
    #[error(
        "the secure connection could not be made. From version 9, ffmpeg refuses a camera's self-signed certificate: \
         use the camera's http:// or rtsp:// address."
    )]
    Tls,
    #[error("it sends no pictures.")]
    Silent,
    #[error("the connection was lost.")]
    Lost,
}

impl StreamFault {
    /// The fault that one of ffmpeg's error messages tells of.
    pub(super) fn in_message(message: &str) -> Option<Self> {
        // A line with an address in it says only that opening failed, and the address could hold any words.
        let message = if message.contains("://") { "" } else { message }.to_lowercase();
        let signs: [(&[&str], Self); 9] = [
            (&["unknown keyword 'option'"], Self::OldFfmpeg),
            (&["failed to resolve"], Self::UnknownHost),
            (&["connection refused"], Self::Refused),
            // On Windows, ffmpeg has no words for a time-out.
            (
                &["timed out", "error number -138", "no route to host", "unreachable", "host is down"],
                Self::NoAnswer,
            ),
            (&["401 unauthorized", "403 forbidden"], Self::Unauthorised),
            (&["404 ", "400 bad request"], Self::NotFound),
            (&["server returned"], Self::ServerError),
            (&["not on whitelist", "invalid data found", "matches no streams"], Self::NotVideo),
            (&["tls", "handshake", "certificate"], Self::Tls),
        ];
        signs
            .into_iter()
            .find(|(signs, _)| signs.iter().any(|sign| message.contains(sign)))
            .map(|pair| pair.1)
    }
}
