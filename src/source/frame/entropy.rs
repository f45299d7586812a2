//! Counts a baseline JPEG's blocks, for a part of the work of decoding them.
//!
//! That tells a whole picture that lacks its end marker from one that is cut short, and gives each block's mean.

use std::iter::repeat_n;
use std::sync::LazyLock;

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;

use super::huffman::{BlockWalker, HuffmanTable};
use super::jpeg::{HUFFMAN_TABLE, number, segments};

const BASELINE_FRAME: u8 = 0xc0;
const EXTENDED_FRAME: u8 = 0xc1;
const RESTART_INTERVAL: u8 = 0xdd;
const START_OF_SCAN: u8 = 0xda;
const QUANTISATION_TABLE: u8 = 0xdb;

/// The tables of annex K, which Motion JPEG leaves out. The encoder writes those same tables.
static STANDARD_TABLES: LazyLock<Vec<HuffmanTable>> = LazyLock::new(|| {
    let mut jpeg = Vec::new();
    JpegEncoder::new(&mut jpeg).encode_image(&RgbImage::new(1, 1)).expect("memory takes any bytes");
    let tables = segments(&jpeg).filter(|segment| segment.0 == HUFFMAN_TABLE);
    tables.flat_map(|(_, body)| HuffmanTable::all_in(&jpeg[body])).collect()
});

pub struct Blocks {
    /// The offset after the last one.
    pub end: usize,
    /// The mean luma of each, in the order in which they are stored.
    pub means: Vec<u8>,
}

/// How a scan's blocks are laid out.
struct Layout<'a> {
    /// How many minimum coded units it has, and how many blocks each of those has, of luma and in all.
    units: usize,
    luma_blocks: usize,
    blocks: usize,
    walker: BlockWalker<'a>,
}

/// None if the data ends before the picture's last block, or if the picture is not one sequential scan, as a camera's is.
pub fn blocks(bytes: &[u8]) -> Option<Blocks> {
    let (mut tables, mut frame, mut restart_interval) = (STANDARD_TABLES.clone(), None, 0);
    let mut dc_steps = [1; 16];
    for (marker, body) in segments(bytes) {
        let (end, body) = (body.end, bytes.get(body)?);
        match marker {
            BASELINE_FRAME | EXTENDED_FRAME => frame = Some(body),
            HUFFMAN_TABLE => tables.extend(HuffmanTable::all_in(body)),
            QUANTISATION_TABLE => {
                for [id, dc_step, ..] in body.as_chunks::<65>().0 {
                    dc_steps[usize::from(id & 15)] = i32::from(*dc_step);
                }
            }
            RESTART_INTERVAL => restart_interval = usize::from(number(body, 0)?),
            START_OF_SCAN => {
                let dc_step = dc_steps[usize::from(frame?.get(8)? & 15)];
                return walk(bytes, end, &plan(frame?, body, &tables)?, restart_interval, dc_step);
            }
            _ => {}
        }
    }
    None
}

/// The scan's data begins `at` an offset. A DC coefficient is eight times a block's mean, in units of `dc_step`.
fn walk(
    bytes: &[u8],
    mut at: usize,
    layout: &Layout,
    restart_interval: usize,
    dc_step: i32,
) -> Option<Blocks> {
    // A block takes at least two bits, so a header cannot ask for much more memory than its data fills.
    let count = Some(layout.units * layout.blocks).filter(|count| (1..4 * bytes.len()).contains(count))?;
    let mut levels = vec![0; count];
    let interval = if restart_interval > 0 { restart_interval } else { layout.units };
    for (index, levels) in levels.chunks_mut(interval * layout.blocks).enumerate() {
        if index > 0 {
            let fill = bytes[at..].iter().take_while(|&&byte| byte == 0xff).count();
            (fill > 0 && matches!(bytes.get(at + fill)?, 0xd0..=0xd7)).then_some(())?;
            at += fill + 1;
        }
        let mut data = unstuffed(&bytes[at..]);
        let length = data.len();
        data.extend([0; 8]);
        let used = data[..length].get(..layout.walker.walk(&data, levels)?.div_ceil(8))?;
        at += used.len() + memchr::memchr_iter(0xff, used).count();
    }
    let mean = |level: &i32| (level.wrapping_mul(dc_step) / 8 + 128).clamp(0, 255) as u8;
    let means = levels.chunks(layout.blocks).flat_map(|unit| &unit[..layout.luma_blocks]).map(mean).collect();
    Some(Blocks { end: at, means })
}

/// Compressed data up to the next marker, without the zero that follows each 0xff in it.
fn unstuffed(mut bytes: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    loop {
        let (plain, rest) = bytes.split_at(memchr::memchr(0xff, bytes).unwrap_or(bytes.len()));
        data.extend(plain);
        let [0xff, 0, rest @ ..] = rest else { return data };
        data.push(0xff);
        bytes = rest;
    }
}

fn plan<'a>(frame: &[u8], scan: &[u8], tables: &'a [HuffmanTable]) -> Option<Layout<'a>> {
    let (height, width) = (usize::from(number(frame, 1)?), usize::from(number(frame, 3)?));
    let planes = frame.get(6..)?.as_chunks::<3>().0;
    let selectors = scan.get(1..1 + 2 * planes.len())?.as_chunks::<2>().0;
    if usize::from(scan[0]) != planes.len() {
        return None;
    }
    // A table replaces an earlier one with its id.
    let table = |id| tables.iter().rfind(|table| table.id == id);
    let (mut blocks, mut luma_blocks, mut unit) = (Vec::new(), None, (1, 1));
    for (&[_, sampling, _], &[_, ids]) in planes.iter().zip(selectors) {
        // One component alone is coded block by block, whatever its sampling.
        let sampling = usize::from(if planes.len() == 1 { 0x11 } else { sampling });
        let (across, down) = (sampling >> 4, sampling & 15);
        unit = (unit.0.max(across), unit.1.max(down));
        luma_blocks.get_or_insert(across * down);
        blocks.extend(repeat_n([table(ids >> 4)?, table(0x10 | ids & 15)?], across * down));
    }
    let units = width.div_ceil(8 * unit.0) * height.div_ceil(8 * unit.1);
    Some(Layout {
        units,
        luma_blocks: luma_blocks?,
        blocks: blocks.len(),
        walker: BlockWalker::new(blocks, luma_blocks?)?,
    })
}
