//! Reads the barcodes in a picture, and says what they mean or why they are not read.
//!
//! `cargo run --example file -- photo.jpg`

use std::error::Error;

use barlens::{GreyView, Options, Scanner};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a picture")?;
    let picture = image::open(path)?.into_luma8();
    // Any buffer of grey bytes will do, also one whose rows are padded.
    let (width, height) = picture.dimensions();
    let view = GreyView::new(&picture, width, height, width as usize).ok_or("the picture is too large")?;

    let report = Scanner::new(Options::default()).scan_view(view);
    for barcode in &report.barcodes {
        println!("{}: {:?} ({})", barcode.symbology, barcode.text, barcode.meaning());
    }
    for code in report.unread() {
        println!("unread, {}: {code}", code.cause().name());
    }
    Ok(())
}
