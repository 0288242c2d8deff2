//! `polyominoes N` counts the connected N-sets of the N x N grid by Redelmeier's enumeration. It shares no code with
//! wildsets, and confirms its terms of OEIS A272435.

const MAX_SIDE: usize = 24;

/// Each fixed polyomino of `size` cells is grown once from the leftmost cell of its lowest row.
struct Polyominoes {
    size: i32,
    is_seen: [[bool; 64]; 32],
    untried: [(i32, i32); 4 * MAX_SIDE],
}

impl Polyominoes {
    /// The places on the board of the polyominoes that add `left` more cells to these bounds, starting with one of
    /// `untried[from..to]`.
    fn places(&mut self, (from, to): (usize, usize), left: i32, (west, east, north): (i32, i32, i32)) -> u64 {
        let mut places = 0;
        for next in from..to {
            let (x, y) = self.untried[next];
            let bounds @ (west, east, north) = (west.min(x), east.max(x), north.max(y));
            if left == 1 {
                places += ((self.size - (east - west)) * (self.size - north)) as u64;
                continue;
            }
            let mut end = to;
            for (x, y) in [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)] {
                if (y, x) > (0, 0)
                    && !std::mem::replace(&mut self.is_seen[y as usize][(x + 32) as usize], true)
                {
                    self.untried[end] = (x, y);
                    end += 1;
                }
            }
            places += self.places((next + 1, end), left - 1, bounds);
            self.untried[to..end]
                .iter()
                .for_each(|&(x, y)| self.is_seen[y as usize][(x + 32) as usize] = false);
        }
        places
    }
}

fn main() -> Result<(), &'static str> {
    let side = std::env::args().nth(1).and_then(|side| side.parse().ok());
    let side = side.filter(|side| (1..=MAX_SIDE).contains(side)).ok_or("give a side from 1 to 24")? as i32;
    let mut polyominoes = Polyominoes { size: side, is_seen: [[false; 64]; 32], untried: [(0, 0); _] };
    println!("{}", polyominoes.places((0, 1), side, (0, 0, 0)));
    Ok(())
}
