//! Small sets as slices of words, for the code whose width is known only at run time.

/// The empty set, with room for `count` elements.
pub(super) fn empty(count: usize) -> Vec<u64> {
    vec![0; count.div_ceil(64)]
}

pub(super) fn collect(count: usize, elements: impl IntoIterator<Item = u32>) -> Vec<u64> {
    let mut set = empty(count);
    elements.into_iter().for_each(|v| insert(&mut set, v));
    set
}

#[inline(always)]
pub(super) fn has(set: &[u64], v: u32) -> bool {
    set[v as usize / 64] >> (v % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], v: u32) {
    set[v as usize / 64] |= 1 << (v % 64);
}

#[inline]
pub(super) fn remove(set: &mut [u64], v: u32) {
    set[v as usize / 64] &= !(1 << (v % 64));
}

#[inline]
pub(super) fn add_all(set: &mut [u64], more: &[u64]) {
    set.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
}

#[inline]
pub(super) fn len(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

#[inline]
pub(super) fn is_subset(set: &[u64], of: &[u64]) -> bool {
    set.iter().zip(of).all(|(a, b)| a & !b == 0)
}

/// The elements of the set with these words, in order.
#[inline]
pub(super) fn elements(words: impl Iterator<Item = u64> + Clone) -> impl Iterator<Item = u32> + Clone {
    words.zip(0u32..).flat_map(|(word, index)| of_word(word).map(move |bit| index * 64 + bit))
}

/// The set bits of a word, lowest first.
#[inline(always)]
pub(super) fn of_word(mut word: u64) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}

/// The same, as indices.
#[inline(always)]
pub(crate) fn bits(word: u64) -> impl Iterator<Item = usize> {
    of_word(word).map(|bit| bit as usize)
}

#[inline]
pub(super) fn iter(set: &[u64]) -> impl Iterator<Item = u32> + Clone + '_ {
    elements(set.iter().copied())
}

#[inline]
pub(super) fn both<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = u32> + Clone + 'a {
    elements(a.iter().zip(b).map(|(a, b)| a & b))
}
