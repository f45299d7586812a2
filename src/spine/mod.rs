//! Reads shelves from the top down: rows, books, each book's label, its lines, and what they say.

pub mod accept;
mod block;
mod books;
mod extras;
mod index;
mod label;
mod label_views;
mod portrait;
mod report;
mod scheme;
mod shelf;
mod surroundings;
#[cfg(test)]
mod tests;
mod trace;
mod view;

use image::GrayImage;

use self::books::Shelves;
pub use self::index::CallNumberIndex;
pub use self::label::Crops;
use self::label::LabelReader;
pub use self::label_views::LabelViews;
pub use self::portrait::Portrait;
pub use self::report::{Refusal, SpineLabel};
pub use self::shelf::Book;
pub use self::trace::{BlockTrace, SpineTrace};
use crate::imaging::pyramid::PyramidBuffers;
use crate::text::network::Workspace;

/// Finds books and reads their labels. It reuses its buffers from picture to picture.
#[derive(Default)]
pub struct SpineReader {
    reductions: PyramidBuffers,
    workspace: Workspace,
    reader: LabelReader,
}

impl SpineReader {
    /// The rows of a single picture, the upper one first. Each has a label for every book, read or not.
    pub fn scan(
        &mut self,
        grey: &GrayImage,
        list: Option<&CallNumberIndex>,
        trace: &mut SpineTrace,
    ) -> Vec<Vec<SpineLabel>> {
        self.scan_books(grey, list, trace).1
    }

    /// As [`Self::scan`], with the books in the same order.
    pub fn scan_books(
        &mut self,
        grey: &GrayImage,
        list: Option<&CallNumberIndex>,
        trace: &mut SpineTrace,
    ) -> (Vec<Book>, Vec<Vec<SpineLabel>>) {
        self.reader.usual_turn = 0.0;
        let books = self.locate(grey, trace);
        let mut label = |book: &Book| {
            let evidence = self.read(grey, book, Crops::All, trace);
            evidence.decide(evidence.corners().unwrap_or(book.corners), list)
        };
        let rows = books.chunk_by(|a, b| a.shelf == b.shelf).map(|row| row.iter().map(&mut label).collect());
        let rows = rows.collect();
        (books, rows)
    }

    /// In shelf order.
    pub fn locate(&mut self, grey: &GrayImage, trace: &mut SpineTrace) -> Vec<Book> {
        let rows = self.candidates(grey, trace).into_iter().map(shelf::books).filter(|row| !row.is_empty());
        rows.enumerate()
            .flat_map(|(shelf, row)| row.into_iter().map(move |book| Book { shelf, ..book }))
            .collect()
    }

    /// Everything that may be a book, row by row.
    pub fn candidates(&mut self, grey: &GrayImage, trace: &mut SpineTrace) -> Vec<Vec<Book>> {
        let pyramid = self.reductions.build(grey);
        let shelves = Shelves::find(&pyramid, &mut self.workspace);
        let (mut rows, mut line_maps) = (Vec::new(), Vec::new());
        for row in &shelves.rows {
            if let Some(maps) = shelf::label_maps(row, &pyramid, &mut self.workspace) {
                rows.push(shelf::candidates(row, &shelves, &maps, pyramid.size()));
                line_maps.push(maps);
            }
        }
        trace.add_maps(&shelves.maps, &line_maps, pyramid.size());
        rows
    }

    /// Reads a book of the frame that was last given to [`Self::locate`].
    pub fn read(
        &mut self,
        grey: &GrayImage,
        book: &Book,
        crops: Crops,
        trace: &mut SpineTrace,
    ) -> LabelViews {
        self.reader.read(&self.reductions.again(grey.into()), book, crops, trace)
    }
}
