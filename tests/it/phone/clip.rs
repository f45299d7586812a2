//! A clip for Chromium's fake camera, which plays it in a loop.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use image::RgbImage;

/// Writes YUV4MPEG2. Chromium reads each frame from the file as it plays it, so writing as many frames of the
/// same size again changes the scene. A scene can then last until it has been read, however slow the machine.
pub fn write(path: &Path, frames: &[RgbImage], rate: u32) {
    let (width, height) = frames[0].dimensions();
    let mut bytes = format!("YUV4MPEG2 W{width} H{height} F{rate}:1 Ip A1:1 C420jpeg\n").into_bytes();
    for frame in frames {
        bytes.extend(b"FRAME\n");
        // ITU-R BT.601, with a sample of colour for every two by two pixels.
        for (step, offset, weights) in
            [(1, 16, [66, 129, 25]), (2, 128, [-38, -74, 112]), (2, 128, [112, -94, -18])]
        {
            let pixels = frame.rows().step_by(step).flat_map(|row| row.step_by(step));
            bytes.extend(pixels.map(|pixel| {
                (offset
                    + (0..3).map(|channel| weights[channel] * i32::from(pixel[channel])).sum::<i32>() / 256)
                    as u8
            }));
        }
    }
    File::options().write(true).create(true).truncate(false).open(path).unwrap().write_all(&bytes).unwrap();
}
