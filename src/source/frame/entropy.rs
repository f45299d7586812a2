//! Counts a baseline JPEG's blocks, for a part of the work of decoding them.
//!
//! That tells a whole picture that lacks its end marker from one that is cut short, and gives each block's mean.

use std::sync::LazyLock;

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;

use super::huffman::{Bits, HuffmanTable};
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

/// One of the planes in a scan.
struct Component<'a> {
    /// Its blocks in each minimum coded unit.
    blocks: usize,
    /// For DC and for AC.
    tables: [&'a HuffmanTable; 2],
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
                let (units, components) = plan(frame?, body, &tables)?;
                let dc_step = dc_steps[usize::from(frame?.get(8)? & 15)];
                return walk(Bits::new(bytes, end), units, &components, restart_interval, dc_step);
            }
            _ => {}
        }
    }
    None
}

/// The first component is the luma, whose DC coefficient is eight times a block's mean in units of `dc_step`.
fn walk(
    mut bits: Bits,
    units: usize,
    components: &[Component],
    restart_interval: usize,
    dc_step: i32,
) -> Option<Blocks> {
    let strides: Vec<_> =
        components.iter().map(|component| component.tables.map(HuffmanTable::strides)).collect();
    let (mut means, mut dc) = (Vec::new(), 0i32);
    for unit in 0..units {
        if unit > 0 && restart_interval > 0 && unit % restart_interval == 0 {
            bits.skip_restart_marker()?;
            dc = 0;
        }
        for (index, (component, [dc_strides, ac_strides])) in components.iter().zip(&strides).enumerate() {
            for _ in 0..component.blocks {
                let difference = bits.skip_block(dc_strides, ac_strides)?;
                if index == 0 {
                    dc = dc.saturating_add(difference);
                    means.push((dc.saturating_mul(dc_step) / 8 + 128).clamp(0, 255) as u8);
                }
            }
        }
    }
    Some(Blocks { end: bits.end(), means })
}

/// How many minimum coded units the scan has, and what each holds.
fn plan<'a>(frame: &[u8], scan: &[u8], tables: &'a [HuffmanTable]) -> Option<(usize, Vec<Component<'a>>)> {
    let (height, width) = (usize::from(number(frame, 1)?), usize::from(number(frame, 3)?));
    let planes = frame.get(6..)?.as_chunks::<3>().0;
    let selectors = scan.get(1..1 + 2 * planes.len())?.as_chunks::<2>().0;
    if usize::from(scan[0]) != planes.len() {
        return None;
    }
    // A table replaces an earlier one with its id.
    let table = |id| tables.iter().rfind(|table| table.id == id);
    let (mut components, mut unit) = (Vec::new(), (1, 1));
    for (&[_, sampling, _], &[_, ids]) in planes.iter().zip(selectors) {
        // One component alone is coded block by block, whatever its sampling.
        let sampling = usize::from(if planes.len() == 1 { 0x11 } else { sampling });
        let (across, down) = (sampling >> 4, sampling & 15);
        unit = (unit.0.max(across), unit.1.max(down));
        components
            .push(Component { blocks: across * down, tables: [table(ids >> 4)?, table(0x10 | ids & 15)?] });
    }
    let has_blocks = components.iter().any(|component| component.blocks > 0);
    has_blocks.then(|| (width.div_ceil(8 * unit.0) * height.div_ceil(8 * unit.1), components))
}
