//! `boards grid|king N` counts the nonempty connected sets of the N x N grid or king graph by the transfer-matrix
//! method. It shares no code with wildsets, and confirms its terms of OEIS A059525 and A286139.
//!
//! Squares are decided row by row. A state labels the latest square of each column by its component. Every row has the
//! same matrices, so each state's two successors are worked out once.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

const MAX_SIDE: usize = 17;
/// Zero is a square that is left out. A state has at most 10 components.
const LABELS: u64 = 11;
/// In place of a successor: the set is complete, or will never be connected.
const COMPLETE: u32 = u32::MAX;
const DEAD: u32 = u32::MAX - 1;

/// A label for each column, and last that of the square up and to the left of the next, which only kings need.
type State = [u8; MAX_SIDE + 1];
/// Room for 2^(17 * 17), lowest word first.
type Count = [u64; 5];

fn encode(state: State) -> u64 {
    let (mut renamed, mut labels) = ([0; 16], 0);
    state.iter().fold(0, |code, &label| {
        if label != 0 && renamed[label as usize] == 0 {
            labels += 1;
            renamed[label as usize] = labels;
        }
        code * LABELS + renamed[label as usize]
    })
}

fn decode(mut code: u64) -> State {
    let mut state = State::default();
    for label in state.iter_mut().rev() {
        (code, *label) = (code / LABELS, (code % LABELS) as u8);
    }
    state
}

/// The labels in use, as a set.
fn labels(state: &[u8]) -> u32 {
    state.iter().fold(0, |all, label| all | 1 << label) & !1
}

fn add(sum: &mut Count, term: &Count) {
    let mut carry = false;
    for (sum, &term) in sum.iter_mut().zip(term) {
        (*sum, carry) = sum.carrying_add(term, carry);
    }
}

/// The state after the square of `column`, or else `COMPLETE` or `DEAD`.
fn successor(
    mut state: State,
    (side, is_king): (usize, bool),
    column: usize,
    take: bool,
) -> Result<State, u32> {
    const NEW: u8 = LABELS as u8;
    let (up, left) = (state[column], if column > 0 { state[column - 1] } else { 0 });
    let has_diagonal = is_king && column + 1 < side;
    let near = labels(&[up, left, state[MAX_SIDE], if has_diagonal { state[column + 1] } else { 0 }]);
    if take {
        state = state.map(|label| if near >> label & 1 == 1 { NEW } else { label });
    }
    let before = labels(&state);
    state[MAX_SIDE] = if has_diagonal { state[column] } else { 0 };
    state[column] = if take { NEW } else { 0 };
    match (before & !labels(&state), labels(&state)) {
        (0, _) => Ok(state),
        (closed, 0) if closed.is_power_of_two() => Err(COMPLETE),
        _ => Err(DEAD),
    }
}

/// The states that have come before the square of one column, in any row so far.
#[derive(Clone, Default)]
struct Column {
    codes: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
    successors: Vec<[u32; 2]>,
}

impl Column {
    fn number(&mut self, state: State) -> u32 {
        *self.numbers.entry(encode(state)).or_insert_with_key(|&code| {
            self.codes.push(code);
            self.codes.len() as u32 - 1
        })
    }
}

fn connected_sets(board @ (side, _): (usize, bool)) -> BigUint {
    let mut columns = vec![Column::default(); side];
    columns[0].number(State::default());
    let (mut counts, mut sums, mut total) = (vec![[1, 0, 0, 0, 0]], Vec::new(), Count::default());
    for square in 0..side * side {
        let (column, next) = (square % side, (square + 1) % side);
        for number in columns[column].successors.len()..counts.len() {
            let state = decode(columns[column].codes[number]);
            let successors = [false, true].map(|take| match successor(state, board, column, take) {
                Ok(state) => columns[next].number(state),
                Err(end) => end,
            });
            columns[column].successors.push(successors);
        }
        sums.clear();
        sums.resize(columns[next].codes.len(), Count::default());
        for (count, successors) in counts.iter().zip(&columns[column].successors) {
            for &successor in successors {
                match successor {
                    DEAD => {}
                    COMPLETE => add(&mut total, count),
                    _ => add(&mut sums[successor as usize], count),
                }
            }
        }
        std::mem::swap(&mut counts, &mut sums);
    }
    let last = counts.iter().zip(&columns[0].codes);
    last.filter(|&(_, &code)| labels(&decode(code)).is_power_of_two())
        .for_each(|(count, _)| add(&mut total, count));
    total.iter().rev().fold(BigUint::ZERO, |number, &word| (number << 64) + word)
}

fn main() -> Result<(), &'static str> {
    let is_king = match std::env::args().nth(1).as_deref() {
        Some("grid") => false,
        Some("king") => true,
        _ => return Err("give grid or king, and a side"),
    };
    let side = std::env::args().nth(2).and_then(|side| side.parse().ok());
    let side = side.filter(|side| (1..=MAX_SIDE).contains(side)).ok_or("give a side from 1 to 17")?;
    println!("{}", connected_sets((side, is_king)));
    Ok(())
}
