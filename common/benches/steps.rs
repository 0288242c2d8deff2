//! Micro-benchmarks of the hot steps: `cargo bench -p wildsets-common --features testing [FILTER]`.

use std::hint::black_box;
use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use divan::Bencher;
use wildsets_common::answer::{Header, Style, Writer};
use wildsets_common::counting::{self, Local, Method, Options};
use wildsets_common::sampling::{self, Draws};
use wildsets_common::search::{Batch, Keep, Plan, Stack};
use wildsets_common::testing::{example, grid, random_graph, seeded};
use wildsets_common::{Family, Graph, Query};

fn main() {
    divan::main();
}

fn plan(graph: Graph, family: Family, max_size: Option<usize>) -> Arc<Plan> {
    let mut query = Query::new(family);
    query.max_size = max_size;
    Plan::new(Arc::new(graph), query).unwrap()
}

fn network(family: Family) -> Arc<Plan> {
    plan(random_graph(&mut seeded(1), 1000, 3000), family, Some(5))
}

fn by(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

/// Times whole searches on one stack, whose tables stay warm between them.
fn search(bencher: Bencher, plan: Arc<Plan>, keep: Keep) {
    let mut stack = Stack::new(plan.clone());
    bencher.bench_local(|| {
        let mut batch = Batch::new(keep);
        stack.push(plan.root());
        stack.run(u64::MAX, &mut batch);
        batch
    });
}

#[divan::bench(args = Family::ALL, max_time = 2)]
fn dense_step(bencher: Bencher, family: Family) {
    search(bencher, plan(example("gr-40-200"), family, Some(7)), Keep::Tally);
}

#[divan::bench(args = [Family::Metric, Family::Convex, Family::Connected], max_time = 2)]
fn sparse_step(bencher: Bencher, family: Family) {
    search(bencher, network(family), Keep::Sizes);
}

#[divan::bench(args = [Family::Metric, Family::Convex, Family::Connected], max_time = 2)]
fn sweep(bencher: Bencher, family: Family) {
    let plan = plan(grid(7, 7), family, None);
    bencher.bench_local(|| counting::count(&plan, &by(Method::Sweep), &Local::new(1)).unwrap());
}

#[divan::bench(args = [Method::Rows, Method::Rejection], max_time = 2)]
fn sample(bencher: Bencher, method: Method) {
    let (plan, draws) = (network(Family::Metric), Draws { count: 10_000, seed: 1 });
    bencher.bench_local(|| {
        sampling::sample(&plan, draws, &by(method), &Local::new(1), &mut |_| Continue(())).unwrap()
    });
}

#[divan::bench(args = [Style::Text, Style::Sparse, Style::Json], max_time = 2)]
fn write_batch(bencher: Bencher, style: Style) {
    let plan = plan(example("gr-40-200"), Family::Metric, None);
    let (mut stack, mut batch, mut out) = (Stack::new(plan.clone()), Batch::new(Keep::Rows), Vec::new());
    stack.push(plan.root());
    stack.run(u64::MAX, &mut batch);
    let writer = Writer::start(&Header::new(plan.graph(), plan.query()), style, &mut out).unwrap();
    bencher.bench_local(|| {
        out.clear();
        writer.batch(&batch, black_box(&mut out)).unwrap();
    });
}
