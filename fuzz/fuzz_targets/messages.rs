//! What a head makes of a client's or a satellite's message, and a client of the head's. The last byte
//! chooses the message.

#![no_main]

use std::sync::LazyLock;

use prost::Message;
use wildsets_common::best::Stack;
use wildsets_common::search::{Batch, Keep};
use wildsets_fuzz::{PLANS, search};
use wildsets_head::memory::Memory;
use wildsets_head::search::{Request, Search};
use wildsets_proto::batch::Bounds;
use wildsets_proto::best;
use wildsets_proto::convert::decode_pending;
use wildsets_proto::satellite::v1::{ToHead, to_head};
use wildsets_proto::v1::{self, update};

/// A larger graph is as valid, and only slower.
const VERTICES: u32 = 600;

static SEARCHES: LazyLock<[Search; 3]> = LazyLock::new(|| {
    let spec = |keep| v1::Spec::new(&PLANS[1], keep).encode_to_vec().into();
    let memory = Memory::new(u64::MAX);
    [Keep::Rows, Keep::Tally, Keep::Vertices]
        .map(|keep| Search::decode(spec(keep), &memory).expect("the spec is sound"))
});

/// A job that the head takes must be one that a satellite can search.
fn submission(request: v1::SubmitRequest) -> Option<()> {
    let vertices = request.spec.as_ref()?.graph.as_ref()?.vertex_count;
    if (VERTICES..=wildsets_proto::limits::VERTICES as u32).contains(&vertices) {
        return None;
    }
    let memory = Memory::new(u64::MAX);
    let job = Request::new(request, &memory).ok()?.split(4, &memory).ok()?;
    v1::Tally::new(&job.first.tally).to_tally(job.record.job.bounds()).expect("the tally fits the job");
    let spec = v1::Spec::parse(&job.search.spec).expect("the stored spec parses");
    let plan = spec.to_plan().expect("the stored spec has a plan");
    let rows: Vec<_> = job.record.stacks.into_iter().flat_map(|stack| stack.rows).collect();
    if let Some(objective) = &spec.objective {
        let problem = objective.to_problem(&plan).expect("the stored objective fits its plan");
        let mut stack = Stack::new(problem.clone());
        stack.rows = best::decode_pending(&problem, &rows).expect("the first row is admitted");
        stack.run(1 << 12, &mut problem.ranking());
        return Some(());
    }
    search(&plan, decode_pending(&plan, &rows).expect("the first split is admitted"), spec.keep());
    Some(())
}

fn from_satellite(message: ToHead) -> Option<()> {
    match message.kind? {
        to_head::Kind::Hello(hello) => hello.check_build().ok(),
        to_head::Kind::Outcome(outcome) => {
            SEARCHES.iter().find_map(|search| search.check(&outcome).ok()).map(drop)
        }
        _ => None,
    }
}

/// A sound batch has the rows that the head's log counts in it, from whichever row it is entered.
fn from_head(message: v1::Update) -> Option<()> {
    let bounds = Bounds::of(&PLANS[1]);
    match message.kind? {
        update::Kind::Rows(v1::Rows { first_row, batch }) => {
            let (batch, skipped) = (batch?, first_row as usize);
            let rest = batch.skip(skipped);
            let [mut all, mut later] = [(); 2].map(|()| Batch::new(Keep::Rows));
            batch.add_to(bounds, &mut all).ok()?;
            assert_eq!((batch.rows(), rest.is_ok()), (all.tally.rows(), skipped <= all.rows.len()));
            rest.ok()?.add_to(bounds, &mut later).expect("the rest of a sound batch is sound");
            assert!(later.rows.iter().eq(all.rows.iter().skip(skipped)));
        }
        update::Kind::Tally(tally) => {
            let tally = tally.to_tally(bounds).ok()?;
            assert_eq!(tally.sets(bounds.window), tally.by_size(bounds.window).iter().sum());
        }
        update::Kind::ByVertex(counts) => {
            counts.check(bounds).ok()?;
            assert_eq!(counts.iter().count(), counts.vertices.len());
        }
        update::Kind::Best(best) => drop(best.into_best(bounds)),
        update::Kind::Job(_) | update::Kind::Piece(_) => {}
    }
    Some(())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_last() else { return };
    match choice % 3 {
        0 => Message::decode(bytes).ok().and_then(submission),
        1 => Message::decode(bytes).ok().and_then(from_satellite),
        _ => Message::decode(bytes).ok().and_then(from_head),
    };
});
