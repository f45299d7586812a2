//! JPEG as cameras send it: padded, sometimes cut short, and often without Huffman tables or an end marker.

use std::ops::Range;

use super::{FrameError, entropy};

const START_OF_IMAGE: [u8; 2] = [0xff, 0xd8];
const END_OF_IMAGE: u8 = 0xd9;
pub(super) const HUFFMAN_TABLE: u8 = 0xc4;
/// The APP0 segment that marks Motion JPEG, and so tells the decoder to use the standard's tables.
const MOTION_JPEG: &[u8; 18] = b"\xff\xe0\x00\x10AVI1\0\0\0\0\0\0\0\0\0\0";

/// What the markers of a whole JPEG say about it.
pub struct Outline {
    pub size: (u32, u32),
    /// In bytes, with the end marker if there is one.
    pub length: usize,
    has_end_marker: bool,
    has_huffman_table: bool,
}

/// Walks the markers to the end of the picture. The decoder would fill a cut one with wrong pixels.
pub fn outline(bytes: &[u8]) -> Result<Outline, FrameError> {
    if !bytes.starts_with(&START_OF_IMAGE) {
        return Err(FrameError::NotJpeg);
    }
    let (mut has_huffman_table, mut end_marker) = (false, None);
    for (marker, end) in markers(bytes) {
        has_huffman_table |= marker == HUFFMAN_TABLE;
        if marker == END_OF_IMAGE {
            end_marker = Some(end);
            break;
        }
    }
    let length = end_marker.or_else(|| end_without_marker(bytes)).ok_or(FrameError::Truncated)?;
    let size = size(&bytes[..length]).ok_or(FrameError::NotJpeg)?;
    Ok(Outline { size, length, has_end_marker: end_marker.is_some(), has_huffman_table })
}

/// Cheap cameras leave the end marker out. Such a picture is whole if all its blocks are there.
fn end_without_marker(bytes: &[u8]) -> Option<usize> {
    // Zeros are valid codes, so padding would pass for blocks. Real data can end with one zero byte.
    let last = bytes.iter().rposition(|&byte| byte != 0)?;
    Some(entropy::blocks(&bytes[..bytes.len().min(last + 2)])?.end)
}

/// Whether the compressed data has exactly the picture's blocks.
#[cfg(target_os = "linux")]
pub fn has_every_block(bytes: &[u8]) -> bool {
    let is_end = |rest: &[u8]| rest.iter().all(|byte| matches!(*byte, 0 | 0xff | 0xd0..=0xd7 | END_OF_IMAGE));
    entropy::blocks(bytes).is_some_and(|blocks| is_end(&bytes[blocks.end..]))
}

/// Width and height, from as much of a JPEG's beginning as is at hand.
pub fn size(bytes: &[u8]) -> Option<(u32, u32)> {
    let starts_frame = |marker| matches!(marker, 0xc0..=0xc3 | 0xc5..=0xc7 | 0xc9..=0xcb | 0xcd..=0xcf);
    let (_, at) = markers(bytes).find(|&(marker, _)| starts_frame(marker))?;
    // The segment's length and the sample depth come first.
    Some((number(bytes, at + 5)?.into(), number(bytes, at + 3)?.into()))
}

/// Each marker and where its segment's content is. The last can reach past the end of cut data.
pub(super) fn segments(bytes: &[u8]) -> impl Iterator<Item = (u8, Range<usize>)> {
    markers(bytes).map_while(|(marker, at)| Some((marker, at + 2..at + usize::from(number(bytes, at)?))))
}

/// Each marker and the offset after it. Segments are skipped whole, so a thumbnail's markers are not seen.
fn markers(bytes: &[u8]) -> impl Iterator<Item = (u8, usize)> {
    let mut at = START_OF_IMAGE.len();
    std::iter::from_fn(move || {
        loop {
            at += memchr::memchr(0xff, bytes.get(at..)?)? + 1;
            match *bytes.get(at)? {
                // Stuffing, fill and restart markers are part of the compressed data.
                0x00 | 0x01 | 0xff | 0xd0..=0xd7 => {}
                marker => {
                    let after = at + 1;
                    at = after + usize::from(number(bytes, after).unwrap_or(0));
                    return Some((marker, after));
                }
            }
        }
    })
}

pub(super) fn number(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

impl Outline {
    /// The picture without its padding, in a form that the decoder takes.
    pub fn decodable(&self, bytes: &[u8]) -> Vec<u8> {
        let tables: &[u8] = if self.has_huffman_table { &[] } else { MOTION_JPEG };
        let end: &[u8] = if self.has_end_marker { &[] } else { &[0xff, END_OF_IMAGE] };
        [&START_OF_IMAGE, tables, &bytes[START_OF_IMAGE.len()..self.length], end].concat()
    }
}
