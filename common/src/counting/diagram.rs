//! The layers of a sweep, stored as a decision diagram, for counts by vertex and for samples.
//!
//! Both need the ways to finish from every state, which [`paths`](super::paths) counts backward. The members that
//! hold a vertex are then a sum over the states of its layer: the paths to the state, times the ways to finish from
//! its son with the vertex.
//!
//! The same numbers give each member a *rank*, with those that lack a vertex before those that hold it. Say that
//! the son without the vertex has 5 ways to finish. Then ranks 0 to 4 go there, and rank 7 goes to the other son as
//! rank 2. So a uniform rank gives a uniform member, in one step for each layer.
//!
//! The diagram takes 8 bytes a state. Of n layers of numbers, only about 2 sqrt(n) are held at a time, at the price
//! of computing each twice.

pub(crate) use super::paths::Sizes;
use super::paths::{Paths, to_big};
use super::sweep::{DEAD, Fold, Layer};
use super::{ByVertex, Halt, Meter};
use crate::{BigUint, Vertex};

pub(crate) struct Diagram {
    sizes: Sizes,
    layers: Vec<Layer>,
    bytes: usize,
}

impl Fold for Diagram {
    fn add(&mut self, layer: Layer, _held: usize, meter: &mut Meter) -> Result<(), Halt> {
        // The arithmetic comes later, but counts in the race.
        meter.spend(layer.sons.len() * 8 * (3 + self.sizes.buckets(layer.depth)))?;
        self.bytes += layer.bytes();
        self.layers.push(layer);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Diagram {
    pub fn new(sizes: Sizes) -> Self {
        Self { sizes, layers: Vec::new(), bytes: 0 }
    }

    /// Counts the ways to finish from every state, which numbers the members.
    pub fn rank(&self, meter: &mut Meter) -> Result<Ranking<'_>, Halt> {
        let stride = self.layers.len().isqrt().max(1);
        let states = self.layers.last().map_or(1, |layer| layer.width);
        let mut paths = Paths::last(self.sizes, self.layers.len(), states);
        let (mut stored, mut held, mut widest) = (Vec::new(), self.bytes, 0);
        for stretch in self.layers.chunks(stride).rev() {
            held += paths.bytes();
            stored.push(paths.clone());
            let mut bytes = 0;
            for layer in stretch.iter().rev() {
                bytes += paths.bytes();
                paths = paths.backward(layer, self.sizes, held, meter)?;
            }
            widest = widest.max(bytes);
        }
        // Walks then stay within the limit, so none fails after the first has been written out.
        meter.allow(held + widest)?;
        stored.reverse();
        Ok(Ranking { diagram: self, stride, stored, members: to_big(paths.get(0, 0)), bytes: held + widest })
    }

    /// A vertex lies in the paths that lead to a state of its layer, take it, and finish.
    pub fn by_vertex(&self, vertices: usize, meter: &mut Meter) -> Result<ByVertex, Halt> {
        let ranking = self.rank(meter)?;
        let (mut holding, mut before) = (vec![BigUint::ZERO; vertices], Paths::first());
        ranking.walk(meter, |layer, after, meter| {
            let mut sum = vec![0; before.limbs() + after.limbs() + 1];
            for (&[_, son], state) in layer.sons.iter().zip(0..).filter(|(sons, _)| sons[1] != DEAD) {
                for bucket in 0..self.sizes.buckets(layer.depth) {
                    if let Some(next) = self.sizes.after(bucket) {
                        let work = add_product(&mut sum, before.get(state, bucket), after.get(son, next));
                        meter.spend(4 + work)?;
                    }
                }
            }
            holding[layer.vertex as usize] = to_big(&sum);
            before = before.forward(layer, self.sizes, ranking.bytes, meter)?;
            Ok(())
        })?;
        Ok(ByVertex { sets: ranking.members, holding })
    }
}

/// A diagram with its ways to finish, which are `stored` every `stride` layers and computed again in between.
pub(crate) struct Ranking<'a> {
    diagram: &'a Diagram,
    stride: usize,
    stored: Vec<Paths>,
    bytes: usize,
    pub members: BigUint,
}

/// One member on its way down the diagram.
struct Descent {
    state: u32,
    bucket: usize,
    /// Its rank among the ways to finish from there.
    rank: Vec<u64>,
    set: Vec<Vertex>,
}

impl Ranking<'_> {
    /// Shows `visit` each layer in turn, with the ways to finish from the states after it.
    fn walk(
        &self,
        meter: &mut Meter,
        mut visit: impl FnMut(&Layer, &Paths, &mut Meter) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for (stretch, stored) in self.diagram.layers.chunks(self.stride).zip(&self.stored) {
            let mut earlier: Vec<Paths> = Vec::new();
            for layer in stretch[1..].iter().rev() {
                earlier.push(earlier.last().unwrap_or(stored).backward(
                    layer,
                    self.diagram.sizes,
                    0,
                    meter,
                )?);
            }
            for layer in stretch {
                visit(layer, earlier.pop().as_ref().unwrap_or(stored), meter)?;
            }
        }
        Ok(())
    }

    /// The members with these ranks, each in order. Ranks are below the number of members.
    pub fn unrank(&self, ranks: &[BigUint], meter: &mut Meter) -> Result<Vec<Vec<Vertex>>, Halt> {
        let start =
            |rank: &BigUint| Descent { state: 0, bucket: 0, rank: rank.to_u64_digits(), set: Vec::new() };
        let mut descents: Vec<_> = ranks.iter().map(start).collect();
        self.walk(meter, |layer, after, meter| {
            for Descent { state, bucket, rank, set } in &mut descents {
                let [without, with] = layer.sons[*state as usize];
                if without != DEAD && !subtract(rank, after.get(without, *bucket)) {
                    *state = without;
                } else {
                    (*state, *bucket) =
                        (with, self.diagram.sizes.after(*bucket).expect("the rank is a member's"));
                    set.push(layer.vertex);
                }
                meter.spend(20 + after.limbs())?;
            }
            Ok(())
        })?;
        descents.iter_mut().for_each(|descent| descent.set.sort_unstable());
        Ok(descents.into_iter().map(|descent| descent.set).collect())
    }
}

/// A number without its leading zeros.
fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1)]
}

/// Subtracts `amount`, unless it is the greater. Returns whether it did.
fn subtract(from: &mut [u64], amount: &[u64]) -> bool {
    let (left, amount) = (trimmed(from), trimmed(amount));
    if left.len().cmp(&amount.len()).then_with(|| left.iter().rev().cmp(amount.iter().rev())).is_lt() {
        return false;
    }
    let mut borrow = false;
    for (limb, &part) in from.iter_mut().zip(amount.iter().chain(std::iter::repeat(&0))) {
        (*limb, borrow) = limb.borrowing_sub(part, borrow);
    }
    true
}

/// Adds `a` times `b` to `sum`, which has room for it. Returns the work.
fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) -> usize {
    let (a, b) = (trimmed(a), trimmed(b));
    for (shift, &factor) in a.iter().enumerate() {
        let (low, high) = sum[shift..].split_at_mut(b.len());
        let mut carry = 0;
        for (limb, &other) in low.iter_mut().zip(b) {
            (*limb, carry) = factor.carrying_mul_add(other, *limb, carry);
        }
        for limb in high {
            let overflow;
            (*limb, overflow) = limb.overflowing_add(carry);
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
    2 * a.len() * b.len()
}
