//! What a satellite must share with its head, so that a job's rows do not depend on who searched them.

use std::sync::{Arc, LazyLock};

use tonic::Status;
use wildsets_common::query::{Engine, Weights};
use wildsets_common::search::{Batch, Keep, Plan, Stack};
use wildsets_common::{Family, Graph, Query, Vertex, codec};

use crate::limits;
use crate::satellite::v1::Hello;

/// The version of the satellites' messages, and of the encoding of the pending rows in them.
pub const WIRE: u32 = 2;

const RELEASE: &str = env!("CARGO_PKG_VERSION");
const ADVICE: &str = "run the same build of wildsets everywhere";

/// Tells apart builds of one release that branch differently, by the rows of a few small searches.
static BRANCHING: LazyLock<u32> = LazyLock::new(|| {
    let mut sum = 0u32;
    for plan in probes() {
        let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(Keep::Rows));
        stack.push(plan.root());
        while !stack.is_empty() {
            stack.run(u64::MAX, &mut batch);
            let hashes = batch.rows.iter().map(|row| crc32fast::hash(&codec::encode(&(row.ones, row.twos))));
            sum = hashes.fold(sum, u32::wrapping_add);
            batch.clear();
        }
    }
    sum
});

/// Every family and engine, plain, bounded and weighted, on a graph with holes, twins and leaves; and on
/// the same graph among so many lone vertices that it is searched as a large one.
fn probes() -> impl Iterator<Item = Arc<Plan>> {
    let ring = (0..8).map(|v: Vertex| (v, (v + 1) % 8));
    let edges =
        Vec::from_iter(ring.chain([(0, 4), (1, 3), (8, 2), (8, 6), (9, 2), (9, 6), (10, 5), (11, 10)]));
    let graph = |vertices| Arc::new(Graph::numbered(vertices, &edges).expect("the edges fit"));
    let (small, large) = (graph(12), graph(600));
    Family::ALL.iter().flat_map(move |&family| {
        let mut queries = [(); 4].map(|()| Query::new(family));
        queries[1].max_size = Some(5);
        queries[2].weights = Some(Weights { of: (1..=12).collect(), max: 30 });
        queries[3].engine = Engine::Superclause;
        let spread = Plan::new(large.clone(), queries[1].clone());
        queries.map(|query| Plan::new(small.clone(), query)).into_iter().chain([spread]).flatten()
    })
}

impl Hello {
    /// How a satellite of this build introduces itself.
    pub fn new(name: String, threads: u32) -> Self {
        Self { wire_version: WIRE, threads, name, release: RELEASE.into(), branching: *BRANCHING }
    }

    /// Refuses a satellite whose rows might differ from those of this build.
    pub fn check_build(&self) -> Result<(), Status> {
        if (self.wire_version, &*self.release, self.branching) == (WIRE, RELEASE, *BRANCHING) {
            return Ok(());
        }
        let head = build(RELEASE, WIRE, *BRANCHING);
        let satellite = build(&limits::label(&self.release, 40), self.wire_version, self.branching);
        Err(Status::failed_precondition(format!(
            "the head is {head}, and the satellite is {satellite}: {ADVICE}"
        )))
    }
}

fn build(release: &str, wire: u32, branching: u32) -> String {
    format!("wildsets {release} (wire version {wire}, branching {branching:08x})")
}
