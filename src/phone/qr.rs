//! The page's address as a QR code.

use qrcode::{Color, EcLevel};

/// In modules, as the standard asks.
const QUIET_ZONE: usize = 4;

/// A square of modules, with its quiet zone.
pub struct QrCode(qrcode::QrCode);

impl QrCode {
    /// A screen is clean, so the least error correction will do, and gives the largest modules.
    pub(super) fn of(url: &str) -> Self {
        let code = qrcode::QrCode::with_error_correction_level(url, EcLevel::L);
        Self(code.expect("an address is far shorter than the largest QR code"))
    }

    /// In modules.
    pub fn side(&self) -> usize {
        self.0.width() + 2 * QUIET_ZONE
    }

    pub fn is_dark(&self, x: usize, y: usize) -> bool {
        let inside = |at: usize| at.checked_sub(QUIET_ZONE).filter(|&at| at < self.0.width());
        inside(x).zip(inside(y)).is_some_and(|place| self.0[place] == Color::Dark)
    }

    /// Lines of block characters, each two modules high. The ink stands for the light modules.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let block = |x, y| match (self.is_dark(x, y), self.is_dark(x, y + 1)) {
            (false, false) => '█',
            (false, true) => '▀',
            (true, false) => '▄',
            (true, true) => ' ',
        };
        (0..self.side()).step_by(2).map(move |y| (0..self.side()).map(|x| block(x, y)).collect())
    }
}
