//! The searches against which the service's targets read their input.

#![cfg(feature = "service")]

use std::sync::{Arc, LazyLock};

use wildsets_common::query::{Engine, Weights};
use wildsets_common::search::{Batch, Keep, Pending, Plan, Stack};
use wildsets_common::{Family, Graph, Query, Vertex};
use wildsets_proto::batch::{Bounds, RowBatch};

/// Every family with every kind of query: on a graph with holes, twins and leaves, on a tree, and on both
/// among so many lone vertices that they are searched as large graphs.
pub static PLANS: LazyLock<Vec<Arc<Plan>>> = LazyLock::new(|| {
    let ring = (0..8).map(|v: Vertex| (v, (v + 1) % 8));
    let holed =
        Vec::from_iter(ring.chain([(0, 4), (1, 3), (8, 2), (8, 6), (9, 2), (9, 6), (10, 5), (11, 10)]));
    let tree = Vec::from_iter((1..12).map(|v| (v, v / 3)));
    let mut plans = Vec::new();
    for (edges, count) in [(&holed, 12), (&holed, 600), (&tree, 12), (&tree, 600)] {
        let graph = Arc::new(Graph::numbered(count, edges).expect("the edges fit"));
        for &family in Family::ALL.iter() {
            let mut queries = [(); 5].map(|()| Query::new(family));
            (queries[1].min_size, queries[1].max_size) = (3, Some(5));
            (queries[2].include, queries[2].exclude, queries[2].max_size) = (vec![1, 6], vec![4], Some(6));
            queries[3].weights = Some(Weights { of: (1..=count as u128).collect(), max: 30 });
            queries[4].engine = Engine::Superclause;
            let wanted = queries.into_iter().filter(|query| count == 12 || query.engine == Engine::Default);
            plans.extend(wanted.map(|query| Plan::new(graph.clone(), query).expect("the query fits")));
        }
    }
    plans
});

/// Searches admitted rows for a moment, as a satellite would. No final row may be malformed.
pub fn search(plan: &Arc<Plan>, rows: Vec<Pending>, keep: Keep) {
    let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(keep));
    stack.split(rows, 3, &mut batch).into_iter().for_each(|row| stack.push(row));
    stack.run(300, &mut batch);
    stack.drain();
    let mut counted = Batch::new(Keep::Tally);
    RowBatch::new(&batch.rows).add_to(Bounds::of(plan), &mut counted).expect("the rows are well formed");
}
