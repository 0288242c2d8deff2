//! Every reader of graph files, with detection, unpacking and workbooks, and every writer. The last byte chooses the
//! format, or leaves it to be told.

#![no_main]

use std::collections::HashSet;

use wildsets_common::formats::{self, Format, Options, write};

const NAMES: [&str; 6] = ["file", "file.csv", "file.graph", "file.adjlist", "file.gal", "file.gwt"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_last() else { return };
    let mut options = Options::default();
    options.format = Format::ALL.get(usize::from(choice % 32)).copied();
    options.header = (choice >= 192).then_some(choice >= 224);
    options.columns = (choice % 32 == 31).then(|| ["2".into(), "a".into()]);
    options.tie_column = (choice % 32 == 30).then(|| "3".into());
    options.every_row = choice % 32 == 29;
    let Ok(graphs) = formats::read(bytes, NAMES[usize::from(choice / 32 % 6)], &options) else { return };
    for loaded in graphs.flatten() {
        let names: HashSet<_> = loaded.graph.names().iter().collect();
        assert_eq!(names.len(), loaded.graph.vertex_count(), "two vertices have one name");
        let format = write::FORMATS[bytes.len() % write::FORMATS.len()];
        if write::obstacle(&loaded.graph, format).is_none() {
            write::graph(&loaded.graph, format, &mut std::io::sink()).expect("a sink takes any write");
        }
    }
});
