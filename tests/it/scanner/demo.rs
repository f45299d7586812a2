//! The demo's pixels, through the real scanner.

use barlens::internals::Demo;
use image::DynamicImage;
use serde_json::Value;

use super::*;

#[test]
fn the_demo_shows_every_value_of_its_script_and_no_other() {
    let script: Value = serde_json::from_str(include_str!("../../../assets/demo.json")).unwrap();
    let books = script["books"].as_array().unwrap().iter().map(|book| (&book["isbn"], &book["price"]));
    let labels =
        script["shelf"]["spines"].as_array().unwrap().iter().map(|spine| (&spine["text"], &Value::Null));
    let mut unseen: Vec<_> =
        books.chain(labels).map(|(text, addon)| (text.as_str().unwrap(), addon.as_str())).collect();
    let printed = unseen.clone();

    let (demo, mut scanner) = (Demo::new(), Scanner::new(Options::default().effort(Effort::Live)));
    for index in (0..Demo::FRAMES).step_by(7) {
        for found in scanner.scan(&DynamicImage::from(demo.frame(index)).into_luma8()).barcodes {
            let (text, addon) = (found.text.as_str(), found.addon.as_deref());
            let is_printed =
                printed.iter().any(|code| code.0 == text && (addon.is_none() || addon == code.1));
            assert!(is_printed, "frame {index}: {found:?}");
            unseen.retain(|code| (code.0, code.1) != (text, addon));
        }
    }
    assert_eq!(unseen, []);
}
