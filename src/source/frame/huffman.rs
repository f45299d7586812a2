//! Steps through a baseline JPEG's compressed blocks (ITU-T T.81, annex F), several symbols at a time.

use std::iter::repeat_n;

const COEFFICIENTS: u8 = 64;
/// The AC symbol for sixteen zeros. Every other symbol with no value bits ends the block.
const ZERO_RUN: u8 = 0xf0;
/// How many bits are looked up at once. Longer codes are rare.
const WINDOW: u8 = 10;

/// A Huffman table as it is stored.
#[derive(Clone)]
pub struct HuffmanTable {
    /// 0 for DC or 1 for AC in the high four bits, and the table's number in the low four.
    pub id: u8,
    /// How many codes have 1 bit, 2 bits, and so on.
    counts: [u8; 16],
    symbols: Vec<u8>,
}

/// Some symbols in a row.
#[derive(Clone, Copy, Default)]
struct Stride {
    /// Of their codes and values. None were found if it is 0.
    bits: u8,
    /// The bits of the last value.
    value_bits: u8,
    coefficients: u8,
    ends_block: bool,
}

impl Stride {
    /// One symbol, whose code has this length.
    fn of(symbol: u8, length: u8) -> Self {
        let (zeros, value_bits) = (symbol >> 4, symbol & 15);
        let ends_block = value_bits == 0 && symbol != ZERO_RUN;
        let coefficients = if ends_block { 0 } else { zeros + 1 };
        Self { bits: length + value_bits, value_bits, coefficients, ends_block }
    }
}

/// A table, with the stride that each window of bits begins with.
pub struct Strides<'a> {
    table: &'a HuffmanTable,
    by_window: Box<[Stride; 1 << WINDOW]>,
}

impl HuffmanTable {
    pub fn all_in(mut body: &[u8]) -> Vec<Self> {
        let next = || {
            let (&id, rest) = body.split_first()?;
            let (&counts, rest) = rest.split_first_chunk::<16>()?;
            let (symbols, rest) =
                rest.split_at_checked(counts.iter().map(|&count| usize::from(count)).sum())?;
            body = rest;
            Some(Self { id, counts, symbols: symbols.to_vec() })
        };
        std::iter::from_fn(next).collect()
    }

    /// The symbol at the top of `bits`. The codes of one length are consecutive numbers, which follow those of the
    /// length before.
    fn first(&self, bits: u64) -> Option<Stride> {
        let (mut first_code, mut first_symbol) = (0, 0);
        for (length, count) in (1..).zip(self.counts.map(usize::from)) {
            let code = (bits >> (64 - length)) as usize;
            if code < first_code + count {
                return Some(Stride::of(
                    *self.symbols.get(first_symbol + code.checked_sub(first_code)?)?,
                    length,
                ));
            }
            first_symbol += count;
            first_code = (first_code + count) << 1;
        }
        None
    }

    pub fn strides(&self) -> Strides<'_> {
        let lengths =
            (1..=WINDOW).zip(self.counts).flat_map(|(length, count)| repeat_n(length, count.into()));
        // In the order of their codes, each symbol takes the windows that begin with its code.
        let windows = lengths
            .zip(&self.symbols)
            .flat_map(|(length, &symbol)| repeat_n(Stride::of(symbol, length), 1 << (WINDOW - length)));
        let mut single = [Stride::default(); 1 << WINDOW];
        single.iter_mut().zip(windows).for_each(|(window, stride)| *window = stride);
        let is_ac = self.id >> 4 == 1;
        let stride = |window: usize| {
            let mut all = single[window];
            while is_ac && !all.ends_block && (1..WINDOW).contains(&all.bits) {
                let next = single[(window << all.bits) % single.len()];
                if next.bits == 0 || all.bits + next.bits - next.value_bits > WINDOW {
                    break;
                }
                all = Stride {
                    bits: all.bits + next.bits,
                    coefficients: all.coefficients + next.coefficients,
                    ..next
                };
            }
            all
        };
        Strides { table: self, by_window: Box::new(std::array::from_fn(stride)) }
    }
}

/// Compressed data, up to the next marker.
pub struct Bits<'a> {
    bytes: &'a [u8],
    /// The offset of the next byte.
    at: usize,
    /// The unread bits, from the top, and how many they are.
    buffer: u64,
    count: u8,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at, buffer: 0, count: 0 }
    }

    /// Passes one block, and returns by how much its DC coefficient differs from the last.
    #[inline(always)]
    pub fn skip_block(&mut self, dc: &Strides, ac: &Strides) -> Option<i32> {
        // Most blocks then need no more, and the processor can foresee that.
        self.refill();
        let Stride { bits, value_bits, .. } = self.peek(dc, u8::MAX)?;
        let value = (self.buffer >> (64 - bits)) as i32 & ((1 << value_bits) - 1);
        self.skip(bits)?;
        let mut left = COEFFICIENTS - 1;
        while left > 0 {
            let stride = self.peek(ac, left)?;
            self.skip(stride.bits)?;
            left = if stride.ends_block { 0 } else { left.saturating_sub(stride.coefficients) };
        }
        // A value that begins with a zero is negative.
        Some(if 2 * value < 1 << value_bits { value + 1 - (1 << value_bits) } else { value })
    }

    /// The next stride. A block that has only so many coefficients `left` may end without a symbol that says so.
    #[inline(always)]
    fn peek(&mut self, strides: &Strides, left: u8) -> Option<Stride> {
        let stride = strides.by_window[(self.buffer >> (64 - WINDOW)) as usize];
        if (1..=self.count).contains(&stride.bits) && stride.coefficients < left {
            return Some(stride);
        }
        self.refill();
        strides.table.first(self.buffer)
    }

    #[inline(always)]
    fn skip(&mut self, bits: u8) -> Option<()> {
        self.count = self.count.checked_sub(bits)?;
        self.buffer <<= bits;
        Some(())
    }

    #[inline(always)]
    fn refill(&mut self) {
        const ONES: u64 = u64::from_ne_bytes([1; 8]);
        let has_ff = |word: u64| (!word).wrapping_sub(ONES) & word & (ONES << 7) != 0;
        match self.bytes[self.at..].first_chunk().map(|&word| u64::from_be_bytes(word)) {
            Some(word) if !has_ff(word) => {
                // A part of the next byte comes along, and is written again with the rest of it.
                self.buffer |= word >> self.count;
                self.at += usize::from((63 - self.count) / 8);
                self.count |= 56;
            }
            _ => {
                while self.count < 56 {
                    let (byte, length) = match self.bytes[self.at..] {
                        [0xff, 0, ..] => (0xff, 2),
                        [byte @ ..=0xfe, ..] => (byte, 1),
                        _ => return,
                    };
                    self.buffer |= u64::from(byte) << (56 - self.count);
                    self.count += 8;
                    self.at += length;
                }
            }
        }
    }

    /// The offset after the last byte of which a bit was read.
    pub fn end(&self) -> usize {
        (0..self.count / 8)
            .fold(self.at, |at, _| at - 1 - usize::from(self.bytes[..at].ends_with(&[0xff, 0])))
    }

    pub fn skip_restart_marker(&mut self) -> Option<()> {
        let at = self.end();
        let fill = self.bytes[at..].iter().take_while(|&&byte| byte == 0xff).count();
        let marker = *self.bytes.get(at + fill)?;
        *self = Self::new(self.bytes, at + fill + 1);
        (fill > 0 && matches!(marker, 0xd0..=0xd7)).then_some(())
    }
}
