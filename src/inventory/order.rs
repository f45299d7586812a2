//! Which books must move, and where a new shelf starts.

use std::ops::Range;

/// A step back in call numbers starts a new shelf if that spares at least this many books from moving.
pub const MIN_SHELF: usize = 4;
/// Fewer books than this, after which the sequence carries on where it left off, are a misplaced
/// handful and not a shelf.
pub const HANDFUL: usize = 8;
/// On a shelf, two steps in three from book to book pass over no book of another shelf. Strays break the rest.
const UNBROKEN_STEPS: (usize, usize) = (2, 3);

/// A scanned book.
#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    /// Its place in call-number order.
    pub rank: usize,
    /// It comes off the shelf anyway, so of two equal choices it is the one to move.
    pub leaving: bool,
}

/// For each book, whether it is one of the fewest that must move to put its shelf in order.
pub fn misplaced(books: &[Ranked]) -> Vec<bool> {
    let mut moves = vec![true; books.len()];
    for shelf in shelves(books) {
        longest_chain(&books[shelf.clone()], None).into_iter().for_each(|i| moves[shelf.start + i] = false);
    }
    moves
}

/// Cuts the scans where the user went on to a shelf that comes earlier in the order.
fn shelves(books: &[Ranked]) -> Vec<Range<usize>> {
    let chain = longest_chain(books, Some(MIN_SHELF));
    let ranks: Vec<_> = chain.iter().map(|&i| books[i].rank).collect();
    let stretches: Vec<_> = ranks.chunk_by(|a, b| a <= b).collect();
    let mut sorted = ranks.clone();
    sorted.sort_unstable();

    let (mut starts, mut passed) = (vec![0], 0);
    for pair in stretches.windows(2) {
        passed += pair[0].len();
        if pair.iter().all(|stretch| stands_apart(stretch, &sorted)) && !is_handful(pair[0], pair[1]) {
            starts.push(chain[passed]);
        }
    }
    starts.push(books.len());
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// A shelf holds its own part of the order. Rising stretches in a jumble interleave with each other.
fn stands_apart(stretch: &[usize], sorted: &[usize]) -> bool {
    let nothing_between = |pair: &&[usize]| {
        sorted.partition_point(|&rank| rank < pair[1]) <= sorted.partition_point(|&rank| rank <= pair[0])
    };
    let (unbroken, of) = UNBROKEN_STEPS;
    of * stretch.windows(2).filter(nothing_between).count() >= unbroken * (stretch.len() - 1)
}

/// Whether the step back only ends or starts a short detour from one sequence.
fn is_handful(before: &[usize], after: &[usize]) -> bool {
    let too_high = before.iter().filter(|&&rank| rank > after[0]).count();
    let too_low = after.iter().filter(|&&rank| rank < before[before.len() - 1]).count();
    // One book beyond the detour could be a stray itself; two show that the sequence goes on.
    let is_detour = |strays: usize, stretch: &[usize]| strays < HANDFUL && stretch.len() >= strays + 2;
    is_detour(too_high, before) || is_detour(too_low, after)
}

/// A chain's score, then the reverse of its last rank, so that of equal chains the lower one wins.
type Merit = (u64, std::cmp::Reverse<usize>);

/// The places of a longest subsequence whose ranks never fall. With `restart`, it may fall where that
/// gains at least so many books. O(n log n): a Fenwick tree holds the best chain up to each rank.
fn longest_chain(books: &[Ranked], restart: Option<usize>) -> Vec<usize> {
    // One more book in the chain counts for more than all preferences between books together.
    let book_worth = 2 * (books.len() as u64 + 1);
    let restart_cost = restart.map(|books| books as u64 * book_worth - book_worth / 2);
    let mut ranks: Vec<_> = books.iter().map(|book| book.rank).collect();
    ranks.sort_unstable();

    let mut tree: Vec<Option<(Merit, usize)>> = vec![None; books.len() + 1];
    let mut best: Option<(Merit, usize)> = None;
    let mut previous = Vec::with_capacity(books.len());
    for (i, book) in books.iter().enumerate() {
        let slot = ranks.partition_point(|&rank| rank < book.rank) + 1;
        let below = std::iter::successors(Some(slot), |&s| Some(s & (s - 1)).filter(|&s| s > 0));
        let rising = below.filter_map(|s| tree[s]).max().map(|((worth, _), end)| (worth, end));
        let restarted = best
            .zip(restart_cost)
            .and_then(|(((worth, _), end), cost)| Some((worth.checked_sub(cost)?, end)));
        let (worth, from) =
            if restarted.map(|r| r.0) > rising.map(|r| r.0) { restarted } else { rising }.unzip();
        previous.push(from);

        let worth = worth.unwrap_or(0) + book_worth + u64::from(!book.leaving);
        let chain = Some(((worth, std::cmp::Reverse(book.rank)), i));
        best = best.max(chain);
        let above = std::iter::successors(Some(slot), |&s| Some(s + (1 << s.trailing_zeros())));
        above.take_while(|&s| s <= books.len()).for_each(|s| tree[s] = tree[s].max(chain));
    }
    let mut chain: Vec<_> = std::iter::successors(best.map(|best| best.1), |&i| previous[i]).collect();
    chain.reverse();
    chain
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn books(ranks: &[usize]) -> Vec<Ranked> {
        ranks.iter().map(|&rank| Ranked { rank, leaving: false }).collect()
    }

    fn moved(stretches: &[Range<usize>]) -> Vec<usize> {
        let ranks: Vec<_> = stretches.iter().cloned().flatten().collect();
        ranks.iter().zip(misplaced(&books(&ranks))).filter(|book| book.1).map(|book| *book.0).collect()
    }

    fn fewest_by_brute_force(books: &[Ranked]) -> usize {
        let kept =
            |set: u32| books.iter().enumerate().filter(move |(i, _)| set >> i & 1 == 1).map(|(_, b)| b.rank);
        let most = (0..1u32 << books.len()).filter(|&set| kept(set).is_sorted()).map(u32::count_ones).max();
        books.len() - most.unwrap() as usize
    }

    #[test]
    fn the_stray_is_named_and_not_its_neighbours() {
        assert_eq!(moved(&[0..3, 8..9, 3..8]), [8]);
        assert_eq!(moved(&[1..6, 0..1, 6..9]), [0]);
    }

    #[test]
    fn shelves_may_be_walked_in_any_order() {
        assert!(moved(&[5..10, 0..5]).is_empty());
        assert!(moved(&[60..90, 30..60, 0..30, 90..120]).is_empty());
        assert!(moved(&[0..20, 40..60, 20..40, 60..80]).is_empty());
    }

    #[test]
    fn strays_are_still_found_on_shelves_walked_out_of_turn() {
        assert_eq!(moved(&[30..40, 5..6, 40..50, 0..5, 6..12, 70..71, 12..20]), [5, 70]);
    }

    #[test]
    fn a_misplaced_handful_is_no_shelf() {
        assert_eq!(moved(&[0..10, 50..55, 10..20]), [50, 51, 52, 53, 54]);
        assert_eq!(moved(&[20..30, 0..5, 30..40]), [0, 1, 2, 3, 4]);
    }

    #[test]
    fn a_jumble_is_one_shelf() {
        let mut ranks: Vec<_> = (0..2000).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut ranks);
        assert_eq!(shelves(&books(&ranks)).len(), 1);
    }

    #[test]
    fn of_two_swapped_books_the_one_that_leaves_anyway_moves() {
        for leaving in [1, 2] {
            let mut books = books(&[0, 2, 1, 3]);
            books[leaving].leaving = true;
            assert!(misplaced(&books)[leaving]);
        }
    }

    proptest! {
        #![proptest_config(crate::lists::seeded(500))]

        #[test]
        fn the_moves_are_the_fewest_that_put_each_shelf_in_order(
            scans in prop::collection::vec((0..12usize, any::<bool>()), 0..12)
        ) {
            let books: Vec<_> = scans.into_iter().map(|(rank, leaving)| Ranked { rank, leaving }).collect();
            let (moves, shelves) = (misplaced(&books), shelves(&books));
            prop_assert!(shelves.len() == 1 || books.len() >= 2 * MIN_SHELF);
            for shelf in shelves {
                prop_assert!(shelf.clone().filter(|&i| !moves[i]).map(|i| books[i].rank).is_sorted());
                let count = shelf.clone().filter(|&i| moves[i]).count();
                prop_assert_eq!(count, fewest_by_brute_force(&books[shelf]));
            }
        }
    }
}
