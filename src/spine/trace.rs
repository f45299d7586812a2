//! A record of what the spine reader computed, for the inspector. It costs nothing when off.

use super::books::BookMaps;
use crate::imaging::Point;
use crate::text::locate::{Maps, Sought};
use crate::text::trace::{MapPicture, TextTrace};

/// The networks' maps, and the lines of each book's label. The default is off.
#[derive(Clone, Debug, Default)]
pub struct SpineTrace {
    on: bool,
    pub stages: Vec<MapPicture>,
    pub blocks: Vec<BlockTrace>,
}

#[derive(Clone, Debug)]
pub struct BlockTrace {
    pub lines: Vec<TextTrace>,
}

impl SpineTrace {
    pub fn on() -> Self {
        Self { on: true, ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.on
    }

    pub(super) fn add_maps(&mut self, books: &[BookMaps], lines: &[Maps], frame: Point) {
        if self.on {
            self.stages = vec![
                MapPicture::of("spines", frame, books, BookMaps::ridge_at),
                MapPicture::of("label lines", frame, lines, |it, point| it.line_at(point, Sought::Labels)),
                MapPicture::of("line links", frame, lines, Maps::link_at),
            ];
        }
    }
}
