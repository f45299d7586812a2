//! Connectionist temporal classification: how likely a key is, summed over all the ways to lay it on the steps.

use super::alphabet::SYMBOLS;
use super::transcript::{BLANK, Step};

/// Prefixes kept from step to step.
const BEAM: usize = 24;
/// A symbol that is less likely at a step starts no new prefix there.
const LEAST_PROBABILITY: f32 = 2e-6;

/// In nats. The forward algorithm.
pub fn log_likelihood(steps: &[Step], key: &[u8]) -> f32 {
    // By how many symbols are done: ending on a blank, and ending on the last symbol.
    let mut paths = vec![[0.0, 0.0]; key.len() + 1];
    paths[0][0] = 1.0;
    for Step { probabilities, .. } in steps {
        let of = |symbol: usize| f64::from(probabilities[symbol]);
        for done in (1..=key.len()).rev() {
            let ([blank, same], [blank_before, symbol_before]) = (paths[done], paths[done - 1]);
            let repeats = done > 1 && key[done - 1] == key[done - 2];
            let arriving = same + blank_before + if repeats { 0.0 } else { symbol_before };
            let symbol = usize::from(key[done - 1]);
            paths[done] =
                [(blank + same) * of(BLANK), if symbol < SYMBOLS { arriving * of(symbol) } else { 0.0 }];
        }
        paths[0][0] *= of(BLANK);
    }
    paths[key.len()].iter().sum::<f64>().max(f64::MIN_POSITIVE).ln() as f32
}

/// The keys that a search may give.
pub trait Lexicon {
    /// Stands for a prefix.
    type Node;
    /// A prefix that is this much less likely than the best is dropped.
    const LEAST_SHARE: f64;
    fn root(&self) -> Self::Node;
    /// The node after one more symbol, for a prefix that has `length` symbols.
    fn child(&self, node: &Self::Node, length: usize, symbol: u8) -> Option<Self::Node>;
    fn is_whole(&self, node: &Self::Node, length: usize) -> bool;
}

/// Allows every key.
pub struct Free;

impl Lexicon for Free {
    type Node = ();
    const LEAST_SHARE: f64 = 1e-5;
    fn root(&self) {}
    fn child(&self, (): &(), _: usize, _: u8) -> Option<()> {
        Some(())
    }
    fn is_whole(&self, (): &(), _: usize) -> bool {
        true
    }
}

struct Prefix<Node> {
    key: Vec<u8>,
    node: Node,
    /// The probabilities of the paths that end on a blank, and on the key's last symbol.
    blank: f64,
    symbol: f64,
}

impl<Node> Prefix<Node> {
    fn total(&self) -> f64 {
        self.blank + self.symbol
    }
}

/// The likeliest keys of a lexicon, the best first, by a prefix beam search.
pub fn search<L: Lexicon>(steps: &[Step], lexicon: &L) -> Vec<Vec<u8>> {
    let mut beam = vec![Prefix { key: Vec::new(), node: lexicon.root(), blank: 1.0, symbol: 0.0 }];
    for Step { probabilities, .. } in steps {
        let of = |symbol: u8| f64::from(probabilities[usize::from(symbol)]);
        let before: Vec<[f64; 2]> = beam.iter().map(|prefix| [prefix.blank, prefix.total()]).collect();
        for prefix in &mut beam {
            let same = prefix.key.last().map_or(0.0, |&last| prefix.symbol * of(last));
            (prefix.blank, prefix.symbol) = (prefix.total() * of(BLANK as u8), same);
        }
        let mut best = beam.iter().map(Prefix::total).fold(0.0, f64::max);
        let mut symbols: Vec<u8> =
            (0..SYMBOLS as u8).filter(|&it| of(it) > LEAST_PROBABILITY.into()).collect();
        symbols.sort_by(|&a, &b| of(b).total_cmp(&of(a)));
        for (parent, &[blank, total]) in before.iter().enumerate() {
            for &symbol in &symbols {
                let Prefix { key, node, .. } = &beam[parent];
                let arriving = of(symbol) * if key.last() == Some(&symbol) { blank } else { total };
                let is_child = |other: &Prefix<L::Node>| other.key.split_last() == Some((&symbol, key));
                if arriving < best * L::LEAST_SHARE {
                    continue;
                } else if let Some(child) = beam[..before.len()].iter().position(is_child) {
                    beam[child].symbol += arriving;
                } else if let Some(node) = lexicon.child(node, key.len(), symbol) {
                    best = best.max(arriving);
                    beam.push(Prefix {
                        key: [key, &[symbol][..]].concat(),
                        node,
                        blank: 0.0,
                        symbol: arriving,
                    });
                }
            }
        }
        beam.sort_by(|a, b| b.total().total_cmp(&a.total()));
        beam.truncate(BEAM);
        beam.retain(|prefix| prefix.total() >= best * L::LEAST_SHARE);
    }
    let whole = beam.into_iter().filter(|prefix| lexicon.is_whole(&prefix.node, prefix.key.len()));
    whole.map(|prefix| prefix.key).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::text::alphabet::ALPHABET;
    use crate::text::transcript::Transcript;

    #[test]
    fn likelihoods_and_the_best_key_are_those_of_counting_every_path() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..20 {
            // The blank and the digits 0 to 2, on five steps.
            let logit = |class: usize| if class < 4 { 4.0 * random.f32() } else { -60.0 };
            let logits: Vec<f32> = (0..5).flat_map(|_| 0..=ALPHABET.len()).map(logit).collect();
            let steps = Transcript::of_logits(logits.chunks(ALPHABET.len() + 1)).steps;
            let mut sums: HashMap<Vec<u8>, f32> = HashMap::new();
            for number in 0..1024 {
                let mut path: Vec<usize> =
                    (0..5).map(|at| [0, 1, 2, BLANK][number >> (2 * at) & 3]).collect();
                let probability: f32 =
                    path.iter().zip(&steps).map(|(&it, step)| step.probabilities[it]).product();
                path.dedup();
                let key = path.into_iter().filter(|&it| it != BLANK).map(|it| it as u8).collect();
                *sums.entry(key).or_default() += probability;
            }
            for (key, sum) in &sums {
                assert!((log_likelihood(&steps, key) - sum.ln()).abs() < 1e-3, "{key:?}");
            }
            let best = sums.iter().max_by(|a, b| a.1.total_cmp(b.1)).unwrap().0;
            assert_eq!(&search(&steps, &Free)[0], best);
        }
    }
}
