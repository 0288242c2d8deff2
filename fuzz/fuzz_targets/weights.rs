//! The reader of vertex weights, and of scores.

#![no_main]

use wildsets_common::Graph;
use wildsets_common::formats::{Options, ScoreTable, WeightTable};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let path = std::env::temp_dir().join(format!("wildsets-weights-{}", std::process::id()));
    std::fs::write(&path, data).expect("the temporary folder can be written");
    let table = WeightTable::open(&path, &Options::default());
    let scores = ScoreTable::open(&path, &Options::default());
    std::fs::remove_file(&path).expect("the file was just written");
    if let Ok(weights) = table.and_then(|table| table.weights(&["1", "b c", "#d"].iter().collect())) {
        assert_eq!(weights.len(), 3);
    }
    let graph = Graph::numbered(3, &[(0, 1), (1, 2)]).expect("the edges fit");
    if let Ok(table) = scores {
        assert!(table.vertices(graph.names()).map_or(true, |scores| scores.len() == 3));
        assert!(table.edges(&graph).map_or(true, |scores| scores.len() <= 2));
    }
});
