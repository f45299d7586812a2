//! Text that runs from right to left.
//!
//! egui shapes each section of a text in one direction, and puts the sections from left to right. So a text with
//! Arabic or Hebrew is cut into pieces of one direction, and those are put in the order of Unicode's algorithm.

use std::ops::Range;
use std::sync::Arc;

use eframe::egui::layers::ShapeIdx;
use eframe::egui::text::{ByteIndex, LayoutJob, LayoutSection, TextWrapping};
use eframe::egui::{Context, Galley, LayerId, Shape, TextBuffer, TextStyle, Ui};
use unicode_bidi::{BidiClass, BidiInfo, Level, bidi_class};

/// The parts of a line that this stands between keep their order, whatever their directions.
const SEPARATOR: &str = " · ";

/// A word, or one sign.
struct Piece {
    bytes: Range<usize>,
    level: Level,
    /// As it is drawn: a bracket is mirrored.
    text: String,
}

/// From now on, every text is put in order once its frame has been laid out.
pub fn install(context: &Context) {
    context.on_end_pass("bidi", Arc::new(|ui| reorder_frame(ui.ctx())));
}

fn reorder_frame(context: &Context) {
    let mut layers: Vec<_> = context.memory(|memory| memory.layer_ids().collect());
    if !layers.contains(&LayerId::background()) {
        layers.push(LayerId::background());
    }
    for layer in layers {
        let texts: Vec<_> = context.graphics(|graphics| {
            let shapes = graphics.get(layer).into_iter().flat_map(|list| list.all_entries()).enumerate();
            let text = |shape: &Shape| match shape {
                Shape::Text(text) if needs_order(&text.galley.job) => Some(text.clone()),
                _ => None,
            };
            shapes.filter_map(|(index, clipped)| Some((ShapeIdx(index), text(&clipped.shape)?))).collect()
        });
        for (index, mut text) in texts {
            text.galley = draw(context, &text.galley.job, &rows(context, &text.galley));
            context.graphics_mut(|graphics| {
                graphics.entry(layer).mutate_shape(index, |it| it.shape = text.into())
            });
        }
    }
}

fn needs_order(job: &LayoutJob) -> bool {
    let is_reversed = |c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL | BidiClass::AN);
    job.sections.len() == 1 && !job.text.is_ascii() && job.text.contains(is_reversed)
}

/// For each byte.
fn levels(text: &str) -> Vec<Level> {
    // These would turn digits round. The word joiner has as many bytes, and does nothing.
    let text = text.replace(|c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "\u{2060}");
    let parts: Vec<_> = text.split(SEPARATOR).map(|part| BidiInfo::new(part, None).levels).collect();
    let mut levels = parts.join(&[Level::ltr(); SEPARATOR.len()][..]);
    // The algorithm would put the groups of an ISBN from right to left.
    for (place, bytes) in text.as_bytes().windows(3).enumerate() {
        if matches!(bytes, [b'0'..=b'9', b'-', b'0'..=b'9' | b'X']) {
            levels[place + 1] = levels[place];
        }
    }
    levels
}

/// In the order of reading.
fn pieces(text: &str) -> Vec<Piece> {
    let (levels, mut pieces, mut is_open) = (levels(text), Vec::<Piece>::new(), false);
    for (place, c) in text.char_indices() {
        let level = levels[place];
        let is_in_word = match bidi_class(c) {
            BidiClass::R | BidiClass::AL | BidiClass::NSM | BidiClass::BN | BidiClass::L => true,
            // The shaper would take Arabic digits for a word, and reverse them.
            _ => level.is_ltr() && c.is_ascii_graphic(),
        };
        let shown = unicode_bidi_mirroring::get_mirrored(c).filter(|_| level.is_rtl()).unwrap_or(c);
        match pieces.last_mut().filter(|last| is_open && is_in_word && last.level == level) {
            Some(last) => {
                last.bytes.end += c.len_utf8();
                last.text.push(shown);
            }
            None => pieces.push(Piece { bytes: place..place + c.len_utf8(), level, text: shown.into() }),
        }
        is_open = is_in_word;
    }
    pieces
}

fn width(context: &Context, job: &LayoutJob, text: &str) -> f32 {
    let mut job = LayoutJob::single_section(text.to_owned(), job.sections[0].format.clone());
    job.round_output_to_gui = false;
    context.fonts_mut(|fonts| fonts.layout_job(job)).size().x
}

/// The pieces of each row from left to right, in no more rows than egui made room for.
fn rows(context: &Context, galley: &Galley) -> Vec<Vec<Piece>> {
    let (job, mut rows, mut x) = (&galley.job, vec![Vec::<Piece>::new()], 0.0);
    let ellipsis = if galley.elided { width(context, job, "…") } else { 0.0 };
    for piece in pieces(&job.text) {
        let is_last_row = rows.len() >= galley.rows.len();
        let advance = if is_last_row && !galley.elided { 0.0 } else { width(context, job, &piece.text) };
        let room = job.wrap.max_width - if is_last_row { ellipsis } else { 0.0 };
        let is_full = x > 0.0 && x + advance > room && !piece.text.trim().is_empty();
        if is_last_row && is_full && galley.elided {
            let level = Level::rtl().min(piece.level);
            rows.last_mut()
                .into_iter()
                .for_each(|row| row.push(Piece { bytes: 0..0, level, text: "…".into() }));
            break;
        }
        if !is_last_row && (is_full || piece.text == "\n") {
            rows.push(Vec::new());
            x = 0.0;
        }
        x += advance;
        if let Some(row) = rows.last_mut().filter(|_| piece.text != "\n") {
            row.push(piece);
        }
    }
    rows.into_iter().map(from_left).collect()
}

fn from_left(row: Vec<Piece>) -> Vec<Piece> {
    let order = BidiInfo::reorder_visual(&row.iter().map(|piece| piece.level).collect::<Vec<_>>());
    let mut row: Vec<_> = row.into_iter().map(Some).collect();
    order.into_iter().filter_map(|place| row[place].take()).collect()
}

fn draw(context: &Context, like: &LayoutJob, rows: &[Vec<Piece>]) -> Arc<Galley> {
    let wrap = TextWrapping::no_max_width();
    let mut job =
        LayoutJob { text: String::new(), sections: Vec::new(), wrap, break_on_newline: true, ..like.clone() };
    for (number, row) in rows.iter().enumerate() {
        for text in (number > 0).then_some("\n").into_iter().chain(row.iter().map(|piece| &*piece.text)) {
            // `LayoutJob::append` would join the sections again.
            let byte_range = ByteIndex(job.text.len())..ByteIndex(job.text.len() + text.len());
            job.sections.push(LayoutSection {
                leading_space: 0.0,
                byte_range,
                format: like.sections[0].format.clone(),
            });
            job.text += text;
        }
    }
    context.fonts_mut(|fonts| fonts.layout_job(job))
}

/// Lays out a text field of one line. Its caret needs one glyph for each character, in the order of reading.
pub fn lay_out_field(ui: &Ui, text: &dyn TextBuffer, _width: f32) -> Arc<Galley> {
    let font = TextStyle::Body.resolve(ui.style());
    let mut job = LayoutJob::simple_singleline(text.as_str().to_owned(), font, ui.visuals().text_color());
    job.keep_trailing_whitespace = true;
    if !needs_order(&job) {
        return ui.fonts_mut(|fonts| fonts.layout_job(job));
    }
    let row = [from_left(pieces(&job.text.replace('\n', " ")))];
    let mut galley = Arc::unwrap_or_clone(draw(ui, &job, &row));
    let Some(&model) = galley.rows[0].glyphs.first() else {
        return ui.fonts_mut(|fonts| fonts.layout_job(job));
    };
    let (mut glyphs, mut left) = (Vec::new(), 0.0);
    for piece in &row[0] {
        let (text, whole) = (&job.text[piece.bytes.clone()], width(ui, &job, &piece.text));
        let (start, span) = if piece.level.is_rtl() { (left + whole, -whole) } else { (left, whole) };
        let step = span / text.chars().count() as f32;
        for (number, (place, chr)) in text.char_indices().enumerate() {
            let mut glyph = model;
            glyph.chr = chr;
            glyph.pos.x = start + step * number as f32;
            glyph.advance_width = step.max(0.0);
            glyphs.push((piece.bytes.start + place, glyph));
        }
        left += whole;
    }
    glyphs.sort_by_key(|glyph| glyph.0);
    Arc::make_mut(&mut galley.rows[0].row).glyphs = glyphs.into_iter().map(|glyph| glyph.1).collect();
    // With a second section, it is not put in order again.
    let end = ByteIndex(job.text.len());
    job.sections.push(LayoutSection { byte_range: end..end, ..job.sections[0].clone() });
    galley.job = Arc::new(job);
    Arc::new(galley)
}

#[cfg(test)]
pub mod tests {
    use eframe::egui::{FullOutput, Label, RawInput, TextEdit};
    use egui_system_font_provider::SystemFontProvider;

    use super::*;

    /// Each row of text that a frame draws, with its characters from left to right.
    pub fn drawn(output: &FullOutput) -> Vec<String> {
        let texts = output
            .shapes
            .iter()
            .filter_map(|it| if let Shape::Text(text) = &it.shape { Some(text) } else { None });
        let from_left = |row: &eframe::epaint::text::PlacedRow| {
            let mut glyphs: Vec<_> =
                row.glyphs.iter().filter(|it| !it.uv_rect.is_nothing() || it.advance_width > 0.0).collect();
            glyphs.sort_by(|a, b| a.pos.x.total_cmp(&b.pos.x));
            glyphs.into_iter().map(|glyph| glyph.chr).collect()
        };
        texts.flat_map(|text| text.galley.rows.iter().map(from_left)).collect()
    }

    fn show(has_fonts: bool, mut content: impl FnMut(&mut Ui)) -> Vec<String> {
        let context = Context::default();
        if has_fonts {
            context.add_font_provider(Arc::new(SystemFontProvider::new()));
        }
        install(&context);
        let mut output = context.run_ui(RawInput::default(), &mut content);
        output.textures_delta.clear();
        drawn(&output)
    }

    #[test]
    fn digits_read_from_left_to_right_whatever_stands_beside_them() {
        for has_fonts in [false, true] {
            for (text, digits) in [
                ("نجيب محفوظ · 9789770914564", "9789770914564"),
                ("كتاب 978-977-09-1456-4 جديد", "978-977-09-1456-4"),
                ("ספר 0-8044-2957-X", "0-8044-2957-X"),
                ("عام ١٩٨٤", "١٩٨٤"),
                ("سال ۱۳۵۷", "۱۳۵۷"),
                ("ספר \u{202e}12345", "12345"),
            ] {
                let rows = show(has_fonts, |ui| _ = ui.label(text));
                assert!(rows[0].contains(digits), "{text} is drawn as {rows:?}");
            }
        }
    }

    #[test]
    fn words_and_brackets_turn_round_and_the_parts_of_a_line_do_not() {
        assert_eq!(show(true, |ui| _ = ui.label("אב (גד) 12 · הו · ISBN")), ["12 (דג) בא · וה · ISBN"]);
    }

    #[test]
    fn a_long_title_loses_its_end_and_not_its_start() {
        let title = format!("אב {}", "גד ".repeat(40));
        let narrow = |label: fn(Label) -> Label| {
            show(true, |ui| {
                ui.set_max_width(150.0);
                ui.add(label(Label::new(&title)));
            })
        };
        let [cut] = &narrow(Label::truncate)[..] else { panic!("it has one row") };
        assert!(cut.starts_with('…') && cut.ends_with("דג בא") && cut.len() < title.len() / 2, "{cut}");
        let wrapped = narrow(Label::wrap);
        assert!(wrapped.len() > 2 && wrapped[0].ends_with("דג בא"), "{wrapped:?}");
        assert_eq!(wrapped.concat().matches("דג").count(), 40);
    }

    #[test]
    fn a_field_has_a_glyph_for_each_character() {
        show(true, |ui| {
            let mut text = "لا شيء 12".to_owned();
            let galley = TextEdit::singleline(&mut text).layouter(&mut lay_out_field).show(ui).galley;
            let glyphs = &galley.rows[0].glyphs;
            assert_eq!(glyphs.iter().map(|glyph| glyph.chr).collect::<String>(), text);
            assert!(glyphs[7].pos.x < glyphs[8].pos.x && glyphs[8].pos.x < glyphs[0].pos.x);
        });
    }
}
