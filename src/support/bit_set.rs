//! A set of numbers as the words of a bit vector that are not zero.
//!
//! Sets here have a few thousand members out of some ten thousand. Roaring bitmaps keep those as
//! arrays and compare them a member at a time, which was most of the time of large analyses.

use itertools::Itertools;
use smallvec::SmallVec;

/// Each word with its position, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet(SmallVec<[(u32, u64); 1]>);

fn split(bit: u32) -> (u32, u64) {
    (bit / u64::BITS, 1 << (bit % u64::BITS))
}

/// Positions rise by at least one a word, so this is at most their distance. In a dense set it is just that.
#[inline]
fn words_before(words: &[(u32, u64)], position: u32) -> usize {
    let most = words.first().map_or(0, |first| position.saturating_sub(first.0) as usize).min(words.len());
    match words[..most].split_last() {
        Some((last, others)) if last.0 >= position => others.partition_point(|it| it.0 < position),
        _ => most,
    }
}

impl BitSet {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }

    /// A measure of what an operation on it costs.
    pub fn word_count(&self) -> usize {
        self.0.len()
    }

    fn find(&self, position: u32) -> Result<usize, usize> {
        self.0.binary_search_by_key(&position, |&(position, _)| position)
    }

    pub fn contains(&self, bit: u32) -> bool {
        let (position, mask) = split(bit);
        self.find(position).is_ok_and(|at| self.0[at].1 & mask != 0)
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, bit: u32) -> bool {
        let (position, mask) = split(bit);
        let at = self.find(position).unwrap_or_else(|at| {
            self.0.insert(at, (position, 0));
            at
        });
        let before = self.0[at].1;
        self.0[at].1 |= mask;
        before & mask == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(position, word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & (rest - 1)).filter(|&it| it != 0));
            rests.map(move |rest| position * u64::BITS + rest.trailing_zeros())
        })
    }

    /// Its member, if it has just one.
    pub fn only(&self) -> Option<u32> {
        self.iter().exactly_one().ok()
    }

    /// A set for each of its words.
    pub fn words(&self) -> impl Iterator<Item = BitSet> {
        self.0.iter().map(|&word| BitSet([word].into()))
    }

    /// Each of its words with the other's at the same position.
    fn beside<'a>(&'a self, other: &'a BitSet) -> impl Iterator<Item = (u32, u64, u64)> {
        let mut rest = &other.0[..];
        self.0.iter().map(move |&(position, word)| {
            rest = &rest[words_before(rest, position)..];
            (position, word, rest.first().filter(|it| it.0 == position).map_or(0, |it| it.1))
        })
    }

    fn combined(&self, other: &BitSet, combine: impl Fn(u64, u64) -> u64) -> BitSet {
        BitSet(
            self.beside(other)
                .map(|(position, own, other)| (position, combine(own, other)))
                .filter(|it| it.1 != 0)
                .collect(),
        )
    }

    pub fn is_subset(&self, other: &BitSet) -> bool {
        self.0.len() <= other.0.len() && self.beside(other).all(|(_, own, other)| own & !other == 0)
    }

    pub fn meets(&self, other: &BitSet) -> bool {
        let (short, long) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        short.beside(long).any(|(_, own, other)| own & other != 0)
    }

    pub fn without(&self, other: &BitSet) -> BitSet {
        self.combined(other, |own, other| own & !other)
    }

    pub fn within(&self, other: &BitSet) -> BitSet {
        self.combined(other, |own, other| own & other)
    }

    pub fn add(&mut self, other: &BitSet) {
        let (mut at, mut missing) = (0, SmallVec::<[(u32, u64); 16]>::new());
        for &(position, word) in &other.0 {
            at += words_before(&self.0[at..], position);
            match self.0.get_mut(at).filter(|it| it.0 == position) {
                Some(own) => own.1 |= word,
                None => missing.push((position, word)),
            }
        }
        // Merging from the back moves each word once.
        let mut unmoved = self.0.len();
        self.0.extend_from_slice(&missing);
        for (count, word) in missing.into_iter().enumerate().rev() {
            let place = words_before(&self.0[..unmoved], word.0);
            self.0.copy_within(place..unmoved, place + count + 1);
            (self.0[place + count], unmoved) = (word, place);
        }
    }

    /// Its members from `first` on.
    pub fn starting_at(&self, first: u32) -> BitSet {
        let (start, lowest) = split(first);
        let words = self.0[self.find(start).unwrap_or_else(|at| at)..].iter();
        let masked =
            words.map(|&(position, word)| (position, if position == start { word & !(lowest - 1) } else { word }));
        BitSet(masked.filter(|it| it.1 != 0).collect())
    }
}

impl FromIterator<u32> for BitSet {
    fn from_iter<I: IntoIterator<Item = u32>>(bits: I) -> BitSet {
        let mut set = BitSet::default();
        set.extend(bits);
        set
    }
}

impl Extend<u32> for BitSet {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, bits: I) {
        bits.into_iter().for_each(|bit| _ = self.insert(bit));
    }
}

#[cfg(test)]
mod tests {
    use super::BitSet;
    use std::collections::BTreeSet;

    #[test]
    fn it_agrees_with_a_plain_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let range = 1 << rng.u32(1..14);
            let [(a, plain_a), (b, plain_b)] = [(); 2].map(|()| {
                let (mut set, mut plain) = (BitSet::default(), BTreeSet::new());
                for _ in 0..rng.u32(..9).pow(3) {
                    let bit = rng.u32(..range);
                    assert_eq!(set.insert(bit), plain.insert(bit));
                }
                (set, plain)
            });
            let (mut union, bit) = (a.clone(), rng.u32(..range));
            union.add(&b);
            assert!(
                union.iter().eq(&plain_a | &plain_b) && a.starting_at(bit).iter().eq(plain_a.range(bit..).copied())
            );
            assert!(a.without(&b).iter().eq(&plain_a - &plain_b) && a.within(&b).iter().eq(&plain_a & &plain_b));
            assert_eq!((a.is_subset(&b), a.meets(&b)), (plain_a.is_subset(&plain_b), !plain_a.is_disjoint(&plain_b)));
            assert_eq!((a.len(), a.contains(bit)), (plain_a.len(), plain_a.contains(&bit)));
        }
    }
}
