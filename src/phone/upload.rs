//! Reads one posted frame or request, within limits of size and time.

use std::time::Duration;

use http_body_util::BodyExt;
use hyper::StatusCode;
use hyper::body::{Body, Incoming};
use tokio::time::timeout;

use crate::source::frame::jpeg;
use crate::source::{Frame, PixelFormat};

/// In bytes. A frame of 720p has a tenth of this.
const MAX_BYTES: usize = 2 << 20;
/// In pixels. A JPEG of a few bytes can claim a picture of gigabytes.
const MAX_SIDE: u32 = 2048;
/// The longest wait for a frame's next bytes, and for all of them.
const STALL: Duration = Duration::from_secs(3);
const WHOLE_FRAME: Duration = Duration::from_secs(10);

/// The frame, still without its number and time, or the status that refuses it.
pub async fn read(body: Incoming) -> Result<Frame, StatusCode> {
    let bytes = bytes(body, MAX_BYTES).await?;
    let size = jpeg::size(&bytes).ok_or(StatusCode::UNSUPPORTED_MEDIA_TYPE)?;
    if size.0.max(size.1) > MAX_SIDE {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    Frame::from_camera(0, Duration::ZERO, PixelFormat::Mjpeg, size, &bytes)
        .map_err(|_| StatusCode::UNSUPPORTED_MEDIA_TYPE)
}

pub async fn bytes(body: Incoming, most: usize) -> Result<Vec<u8>, StatusCode> {
    if body.size_hint().lower() > most as u64 {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    timeout(WHOLE_FRAME, collect(body, most)).await.map_err(|_| StatusCode::REQUEST_TIMEOUT)?
}

async fn collect(mut body: Incoming, most: usize) -> Result<Vec<u8>, StatusCode> {
    let mut bytes = Vec::new();
    while let Some(part) = timeout(STALL, body.frame()).await.map_err(|_| StatusCode::REQUEST_TIMEOUT)? {
        let part = part.map_err(|_| StatusCode::BAD_REQUEST)?.into_data().unwrap_or_default();
        if bytes.len() + part.len() > most {
            return Err(StatusCode::PAYLOAD_TOO_LARGE);
        }
        bytes.extend_from_slice(&part);
    }
    Ok(bytes)
}
