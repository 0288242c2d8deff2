//! The homomorphisms of the graphlets of 5 vertices, by orbit.
//!
//! Each vertex in turn is the *source*, and the graphlets are of three kinds:
//!
//! - Those with a cut vertex are products of smaller ones, or sums of them over a vertex's neighbours.
//! - Those with a vertex that is adjacent to all others are graphlets of 4 vertices in the *neighbourhood* of the
//!   source, which is the graph that its neighbours induce.
//! - C5, K2,3, the house and G25 follow from the walks of two steps that leave the source.
//!
//! A source costs the earlier neighbours of every vertex within two steps, a list for each of its triangles, and the
//! 4-cliques of its neighbourhood. Sources are independent, so threads take them in turn.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::lists::Lists;
use super::{Meter, ORBITS, four};

/// A vertex's homomorphisms for all orbits.
pub(super) type Line = [u128; ORBITS];

/// For each of the orbits 4 to 14: the orbit of a new leaf on it, and what it becomes itself.
const LEAVES: [usize; 11] = [15, 19, 18, 22, 35, 27, 24, 31, 45, 39, 56];
const WITH_LEAF: [usize; 11] = [16, 21, 20, 23, 38, 28, 26, 33, 47, 42, 58];
/// What they become when a new vertex is adjacent to all four.
const WITH_APEX: [usize; 11] = [59, 60, 54, 55, 68, 65, 66, 67, 70, 71, 72];

/// A thread is started for every so many walks of two steps, which take about a millisecond.
const WALKS_PER_THREAD: usize = 1 << 16;
const POLL: Duration = Duration::from_millis(2);

/// The line of each vertex, or `None` if `go_on` said no. `small` has the orbits up to 14.
pub(super) fn homomorphisms(
    lists: &Lists,
    small: &[four::Line],
    threads: usize,
    go_on: &mut dyn FnMut() -> bool,
) -> Option<Vec<Line>> {
    let (lines, next) = (Mutex::new(vec![[0; ORBITS]; lists.len()]), AtomicUsize::new(0));
    let work = |go_on: &mut dyn FnMut() -> bool| {
        let (mut source, mut meter) = (Source::new(lists, small), Meter::new(go_on));
        let mut sources =
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&v| v < lists.len());
        sources.try_for_each(|v| source.visit(v, &lines, &mut meter))
    };
    let walks: usize = lists.vertices().map(|v| lists.degree(v).pow(2)).sum();
    if let threads @ 2.. = threads.min(walks / WALKS_PER_THREAD) {
        let (stop, (running, ended)) = (AtomicBool::new(false), channel::<()>());
        std::thread::scope(|scope| {
            for running in std::iter::repeat_n(running, threads) {
                // What a thread that cannot start would have done is left to the others, or to this one.
                let _ = std::thread::Builder::new().spawn_scoped(scope, || {
                    let _running = running;
                    work(&mut || !stop.load(Relaxed))
                });
            }
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) && !stop.load(Relaxed) {
                stop.store(!go_on(), Relaxed);
            }
        });
        (!stop.into_inner()).then_some(())?;
    }
    work(go_on)?;
    Some(lines.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// What is known of a neighbour of the source: mostly sums over its own neighbours.
#[derive(Clone, Copy, Default)]
struct Neighbour {
    vertex: usize,
    /// Of `walks`, which gives the walks of three steps from the source, and of their squares.
    walks: u64,
    squares: u64,
    /// Of `roofs` and of `diamonds`.
    roofs: u64,
    diamonds: u64,
    /// Of the degrees, within the neighbourhood.
    degrees: u64,
    /// Of `walks`, over the far tips of the diamonds that have it in the middle.
    tips: u128,
}

/// One thread's tables, which are empty between sources.
struct Source<'a> {
    lists: &'a Lists,
    small: &'a [four::Line],
    neighbours: Vec<Neighbour>,
    neighbourhood: Lists,
    /// For each neighbour, one more than its number in the neighbourhood. For any other vertex, 0.
    places: Vec<u32>,
    /// The vertices that two steps lead to.
    reached: Vec<usize>,
    /// For each vertex: the walks of two steps to it, those times the triangles on their first edge, and the
    /// diamonds, with their middle in order, whose tips are the source and that vertex.
    walks: Vec<u32>,
    roofs: Vec<u32>,
    diamonds: Vec<u32>,
    marks: Vec<bool>,
}

impl<'a> Source<'a> {
    fn new(lists: &'a Lists, small: &'a [four::Line]) -> Self {
        let [places, walks, roofs, diamonds] = [(); 4].map(|()| vec![0; lists.len()]);
        let (neighbours, neighbourhood, reached) = Default::default();
        let marks = vec![false; lists.len()];
        Self { lists, small, neighbours, neighbourhood, places, reached, walks, roofs, diamonds, marks }
    }

    /// Adds what is seen from `source` to its own line and to those of its neighbours.
    fn visit(&mut self, source: usize, lines: &Mutex<Vec<Line>>, meter: &mut Meter<'_>) -> Option<()> {
        self.walk(source, meter)?;
        let mut inner = Vec::new();
        if self.neighbourhood.arc_count() > 0 {
            self.find_diamonds(meter)?;
            inner = four::homomorphisms(&self.neighbourhood, meter)?;
        }
        self.sum_up();
        let own = self.own_line(source, &inner, meter)?;

        let mut lines = lines.lock().unwrap_or_else(PoisonError::into_inner);
        lines[source].iter_mut().zip(own).for_each(|(sum, count)| *sum += count);
        for (place, neighbour) in self.neighbours.iter().enumerate() {
            self.credit(source, place, inner.get(place), &mut lines[neighbour.vertex]);
        }
        drop(lines);

        self.neighbours.drain(..).for_each(|neighbour| self.places[neighbour.vertex] = 0);
        self.reached.drain(..).for_each(|y| (self.walks[y], self.roofs[y], self.diamonds[y]) = (0, 0, 0));
        self.neighbourhood.clear();
        Some(())
    }

    /// Takes every walk of two steps, and makes the neighbourhood.
    fn walk(&mut self, source: usize, meter: &mut Meter<'_>) -> Option<()> {
        let lists = self.lists;
        self.neighbours.extend(lists.all(source).map(|vertex| Neighbour { vertex, ..Neighbour::default() }));
        lists.all(source).zip(1..).for_each(|(x, place)| self.places[x] = place);
        for (place, x) in lists.all(source).enumerate() {
            meter.spend(lists.degree(x))?;
            self.neighbourhood.push(lists.all(x).filter_map(|y| self.places[y].checked_sub(1)));
            let triangles = self.neighbourhood.degree(place) as u32;
            for y in lists.all(x) {
                if self.walks[y] == 0 {
                    self.reached.push(y);
                }
                self.walks[y] += 1;
                self.roofs[y] += triangles;
            }
        }
        Some(())
    }

    /// For each edge of the neighbourhood, finds the common neighbours of its ends in the shorter list.
    fn find_diamonds(&mut self, meter: &mut Meter<'_>) -> Option<()> {
        let Self { lists, neighbours, neighbourhood, walks, diamonds, marks, .. } = self;
        for a in neighbourhood.vertices().filter(|&a| neighbourhood.later(a).len() > 0) {
            let around = lists.all(neighbours[a].vertex);
            around.clone().for_each(|y| marks[y] = true);
            for b in neighbourhood.later(a) {
                meter.spend(lists.degree(neighbours[b].vertex))?;
                let mut tips = 0;
                for y in lists.all(neighbours[b].vertex) {
                    let is_tip = u32::from(marks[y]);
                    diamonds[y] += 2 * is_tip;
                    tips += u64::from(is_tip * walks[y]);
                }
                [a, b].into_iter().for_each(|end| neighbours[end].tips += u128::from(tips));
            }
            around.for_each(|y| marks[y] = false);
        }
        Some(())
    }

    fn sum_up(&mut self) {
        for place in self.neighbourhood.vertices() {
            let mut sums = self.neighbours[place];
            for y in self.lists.all(sums.vertex) {
                let walks = u64::from(self.walks[y]);
                sums.walks += walks;
                sums.squares += walks * walks;
                sums.roofs += u64::from(self.roofs[y]);
                sums.diamonds += u64::from(self.diamonds[y]);
            }
            let degree = |other: usize| self.lists.degree(self.neighbours[other].vertex) as u64;
            sums.degrees = self.neighbourhood.all(place).map(degree).sum();
            self.neighbours[place] = sums;
        }
    }

    /// The orbits that are counted at the source itself. `inner` has the lines of its neighbourhood, if that has edges.
    fn own_line(&self, source: usize, inner: &[four::Line], meter: &mut Meter<'_>) -> Option<Line> {
        let (small, mut line) = (&self.small[source], [0; ORBITS]);
        line[..small.len()].copy_from_slice(small);
        for (orbit, (leaf, stem)) in (4..).zip(LEAVES.into_iter().zip(WITH_LEAF)) {
            line[leaf] = self.lists.all(source).map(|x| self.small[x][orbit]).sum();
            line[stem] = small[0] * small[orbit];
        }
        (line[17], line[30], line[44]) = (small[1] * small[1], small[1] * small[3], small[3] * small[3]);
        line[61] = inner.iter().map(|of| of[4]).sum();
        line[69] = inner.iter().map(|of| of[8]).sum();
        for &y in &self.reached {
            meter.spend(self.lists.earlier(y).len())?;
            let (walks, times) = (u64::from(self.walks[y]), |a: u64, b: u64| u128::from(a) * u128::from(b));
            line[34] += times(2 * walks, self.lists.earlier(y).map(|z| u64::from(self.walks[z])).sum());
            line[36] += times(walks * walks, self.lists.degree(y) as u64);
            line[50] += times(walks * walks, walks);
            line[63] += times(walks, self.diamonds[y].into());
        }
        Some(line)
    }

    /// Adds to the `line` of a neighbour the orbits in which the source is one given neighbour of it.
    fn credit(&self, source: usize, place: usize, inner: Option<&four::Line>, line: &mut Line) {
        let (sums, small) = (&self.neighbours[place], &self.small[source]);
        let degree = small[0];
        line[37] += u128::from(sums.walks) * degree;
        line[49] += u128::from(sums.squares);
        line[51] += u128::from(sums.roofs);
        line[62] += u128::from(sums.diamonds);
        let Some(inner) = inner.filter(|inner| inner[0] > 0) else { return };

        let triangles = inner[0];
        line[25] += u128::from(sums.degrees) * degree;
        line[29] += triangles * small[1];
        line[32] += triangles * small[2];
        line[40] += inner[1] * degree;
        line[41] += inner[2] * degree;
        line[43] += triangles * small[3];
        line[48] += triangles * u128::from(sums.degrees);
        line[53] += triangles * u128::from(sums.walks);
        line[57] += inner[3] * degree;
        line[64] += sums.tips;
        for other in self.neighbourhood.all(place) {
            line[46] += u128::from(self.neighbours[other].degrees);
            line[52] += u128::from(self.neighbours[other].walks);
        }
        WITH_APEX.iter().zip(&inner[4..]).for_each(|(&orbit, count)| line[orbit] += count);
    }
}
