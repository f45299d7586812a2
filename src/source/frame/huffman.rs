//! Steps through a baseline JPEG's compressed blocks (ITU-T T.81, annex F), several symbols at a time.

use std::hint::select_unpredictable;
use std::iter::repeat_n;

const COEFFICIENTS: u8 = 64;
/// The AC symbol for sixteen zeros. Every other symbol with no value bits ends the block.
const ZERO_RUN: u8 = 0xf0;
/// How many bits are looked up at once. Longer codes are rare.
const WINDOW: u8 = 10;
const WINDOWS: usize = 1 << WINDOW;

/// A Huffman table as it is stored.
#[derive(Clone)]
pub struct HuffmanTable {
    /// 0 for DC or 1 for AC in the high four bits, and the table's number in the low four.
    pub id: u8,
    /// How many codes have 1 bit, 2 bits, and so on.
    counts: [u8; 16],
    symbols: Vec<u8>,
}

/// Some symbols in a row, within one block.
#[derive(Clone, Copy, Default)]
struct Stride {
    /// Of their codes and values.
    bits: u8,
    coefficients: u8,
    /// By how much a luma block's DC coefficient differs from the last.
    difference: i8,
    /// The state that follows. A unit's block number n begins in state 2n, and goes on in state 2n + 1.
    state: u8,
}

/// For a window that holds no whole symbol. No block has room for it.
const UNKNOWN: Stride = Stride { bits: 0, coefficients: u8::MAX, difference: 0, state: 0 };

/// Steps through minimum coded units, each of which has some blocks of luma and then those of chroma.
pub struct BlockWalker<'a> {
    /// Each state's table.
    tables: Vec<&'a HuffmanTable>,
    luma_blocks: u8,
    /// In each state, the stride that each window of bits begins with.
    strides: Vec<[Stride; WINDOWS]>,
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

    /// The symbol at the top of `bits`, and its code's length. The codes of one length are consecutive numbers, which
    /// follow those of the length before.
    fn first(&self, bits: u64) -> Option<(u8, u8)> {
        let (mut first_code, mut first_symbol) = (0, 0);
        for (length, count) in (1..).zip(self.counts.map(usize::from)) {
            let code = (bits >> (64 - length)) as usize;
            if code < first_code + count {
                return Some((*self.symbols.get(first_symbol + code.checked_sub(first_code)?)?, length));
            }
            first_symbol += count;
            first_code = (first_code + count) << 1;
        }
        None
    }

    /// The same for each window. In the order of their codes, each symbol takes the windows that begin with its code.
    fn firsts(&self) -> [Option<(u8, u8)>; WINDOWS] {
        let lengths =
            (1..=WINDOW).zip(self.counts).flat_map(|(length, count)| repeat_n(length, count.into()));
        let codes = self.symbols.iter().copied().zip(lengths);
        let mut windows = codes.flat_map(|code| repeat_n(code, WINDOWS >> code.1));
        std::array::from_fn(|_| windows.next())
    }
}

impl<'a> BlockWalker<'a> {
    /// `blocks` has the DC and the AC table of each block in a unit. The standard allows ten.
    pub fn new(blocks: Vec<[&'a HuffmanTable; 2]>, luma_blocks: usize) -> Option<Self> {
        let luma_blocks = (luma_blocks > 0 && blocks.len() <= 10).then_some(luma_blocks as u8)?;
        let mut walker = Self { tables: blocks.concat(), luma_blocks, strides: Vec::new() };
        for (state, [dc, ac]) in
            (1..).step_by(2).zip(blocks.iter().map(|block| block.map(HuffmanTable::firsts)))
        {
            let go_on = |window: usize, mut stride: Stride| {
                while stride.state == state
                    && stride.bits < WINDOW
                    && let Some(next) =
                        ac[(window << stride.bits) % WINDOWS].filter(|next| stride.bits + next.1 <= WINDOW)
                {
                    stride = walker.with_ac(stride, next, u8::MAX);
                }
                if stride.bits > 0 { stride } else { UNKNOWN }
            };
            let begin = |window: usize| {
                let (stride, difference) =
                    walker.of_dc(state - 1, dc[window]?, (window as u64) << (64 - WINDOW));
                let stride = Stride { difference: difference.try_into().ok()?, ..stride };
                (stride.bits <= WINDOW).then(|| go_on(window, stride))
            };
            let strides = [
                std::array::from_fn(|window| begin(window).unwrap_or(UNKNOWN)),
                std::array::from_fn(|window| go_on(window, Stride { state, ..Stride::default() })),
            ];
            walker.strides.extend(strides);
        }
        Some(walker)
    }

    /// The DC symbol at the top of `bits`, and the difference in luma that it stands for.
    fn of_dc(&self, state: u8, (symbol, length): (u8, u8), bits: u64) -> (Stride, i32) {
        let value_bits = symbol & 15;
        let value = (bits >> (64 - length - value_bits)) as i32 & ((1 << value_bits) - 1);
        // A value that begins with a zero is negative.
        let difference = if 2 * value < 1 << value_bits { value + 1 - (1 << value_bits) } else { value };
        let stride = Stride { bits: length + value_bits, coefficients: 1, difference: 0, state: state + 1 };
        (stride, if state / 2 < self.luma_blocks { difference } else { 0 })
    }

    /// A stride with one more AC symbol. A block that has only so many coefficients `left` ends when it is full.
    fn with_ac(&self, stride: Stride, (symbol, length): (u8, u8), left: u8) -> Stride {
        let (zeros, value_bits) = (symbol >> 4, symbol & 15);
        let is_end = value_bits == 0 && symbol != ZERO_RUN;
        let coefficients = stride.coefficients + if is_end { 0 } else { zeros + 1 };
        let state = if is_end || coefficients >= left {
            (stride.state + 1) % self.tables.len() as u8
        } else {
            stride.state
        };
        Stride { bits: stride.bits + length + value_bits, coefficients, state, ..stride }
    }

    #[cold]
    fn one_symbol(&self, state: u8, bits: u64, left: u8) -> Option<(Stride, i32)> {
        let symbol = self.tables[usize::from(state)].first(bits)?;
        Some(match state % 2 {
            0 => self.of_dc(state, symbol, bits),
            _ => (self.with_ac(Stride { state, ..Stride::default() }, symbol, left), 0),
        })
    }

    /// Passes as many blocks as `levels` has room for, and notes the luma's DC coefficient after each. `data` has no stuffing,
    /// and ends with eight spare bytes. Returns the bits that they took.
    #[inline(never)]
    pub fn walk(&self, data: &[u8], levels: &mut [i32]) -> Option<usize> {
        let bits_at = |at: usize| Some(u64::from_be_bytes(*data.get(at / 8..)?.first_chunk()?) << (at % 8));
        let (mut at, mut block, mut state, mut left, mut level) = (0, 0, 0u8, COEFFICIENTS, 0i32);
        let mut window = bits_at(0)?;
        while block < levels.len() {
            // Only the next window comes from this, so the look-up need not wait for it.
            let bits = bits_at(at)?;
            let mut stride = self.strides[usize::from(state)][(window >> (64 - WINDOW)) as usize];
            let mut difference = stride.difference.into();
            if stride.coefficients >= left {
                (stride, difference) = self.one_symbol(state, bits, left)?;
            }
            window = bits << stride.bits;
            at += usize::from(stride.bits);
            level = level.wrapping_add(difference);
            levels[block] = level;
            state = stride.state;
            // No processor can foresee where a block ends, so that is no branch.
            block += usize::from(state % 2 == 0);
            left = select_unpredictable(state % 2 == 0, COEFFICIENTS, left.wrapping_sub(stride.coefficients));
        }
        Some(at)
    }
}
