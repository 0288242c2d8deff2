use rand::Rng;
use rand::seq::SliceRandom;

use super::*;
use crate::rows::{Rows, Tally};
use crate::testing::{random_graph, random_query, seeded};
use crate::{Family, Graph, Vertex};

fn read(bytes: &[u8]) -> Result<(Start, Rows, Option<Footer>), String> {
    let read = || {
        let (mut reader, mut rows) = (Reader::new(bytes, "file")?, Rows::default());
        let start = reader.start()?.expect("an empty file is refused");
        while let Start::Rows(..) = start {
            match reader.advance()? {
                Line::Row(row) => rows.push(row.ones.iter().copied(), row.twos.iter().copied()),
                Line::End(footer) => return reader.start().map(|_| (start, rows, Some(footer))),
            }
        }
        Ok((start, rows, None))
    };
    read().map_err(|error: crate::formats::ReadError| error.to_string())
}

#[test]
fn answers_read_back_whole_and_are_refused_when_cut() {
    let mut names =
        ["a", "", "#1", "b c", "d\"\\", "e\n", "Zoë", "7", "complete:", "|", "f|g", "\u{feff}a", "{"];
    let mut rng = seeded(4);
    for (&family, style) in
        Family::ALL.iter().cycle().zip([Style::Text, Style::Json, Style::Sparse].repeat(40))
    {
        names.shuffle(&mut rng);
        let count = rng.random_range(0..=names.len());
        let edges: Vec<_> = random_graph(&mut rng, count, 9).edges().collect();
        let graph = Graph::new(names[..count].iter().collect(), &edges).unwrap();
        let mut header = Header::new(&graph, &random_query(&mut rng, &graph, family));
        header.query.max_size.get_or_insert(count.max(header.query.min_size));

        let (mut saved, mut rows, mut tally) = (Vec::new(), Rows::default(), Tally::default());
        for _ in 0..rng.random_range(0..4) {
            let (ones, rest): (Vec<Vertex>, Vec<_>) = graph.vertices().partition(|_| rng.random_bool(0.3));
            rows.push(ones, rest.into_iter().filter(|_| rng.random()));
        }
        let mut writer = Writer::start(&header, style, &mut saved).unwrap();
        for row in rows.iter() {
            writer.row(row, &mut saved).unwrap();
            tally.add(row.ones.len(), row.twos.len(), 1);
        }
        let footer = Footer::new(&tally, header.window(), rng.random());
        footer.write(style, &mut saved).unwrap();

        assert_eq!(read(&saved), Ok((Start::Rows(header, style), rows, Some(footer))));
        (0..saved.len() - 1).for_each(|length| assert!(read(&saved[..length]).is_err()));
    }
}

#[test]
fn a_changed_answer_is_refused_with_its_line() {
    let saved = "# wildsets-rows version 1\n# vertices: a b\n# fingerprint: 00000000000000ff\n# family: metric\n\
        # min_size: 0\n# max_size: 2\n12\n02\n# complete: 2 rows, 4 sets\n";
    let utf16: Vec<_> = format!("\u{feff}{}", saved.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(read(&utf16).unwrap(), read(saved.as_bytes()).unwrap());
    for (old, new, cause) in [
        ("02\n", "", "line 8: the totals say 2 rows and 4 sets, but the file holds 1 and 2"),
        ("02\n", "03\n", "line 8: a row holds only 0, 1 and 2"),
        ("version 1", "version 2", "line 1: the answer has version \"2\""),
        ("# family", "# colour: red\n# family", "unknown field `colour`"),
        ("a b", "a a", "names vertex \"a\" twice"),
        ("sets\n", "sets\n12\n", "line 10: the file goes on"),
    ] {
        assert!(read(saved.replace(old, new).as_bytes()).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn a_sparse_row_may_be_respaced_but_not_changed() {
    let saved = "# wildsets-rows version 2 sparse\n# vertices: a b c\n# fingerprint: 00000000000000ff\n\
        # family: metric\n# min_size: 0\n# max_size: 3\na b | c\n|\n# complete: 2 rows, 3 sets\n";
    let with_row = |row| read(saved.replace("a b | c", row).as_bytes());
    assert_eq!(with_row(" b\t\"a\"  |\u{a0}c \r\n").unwrap(), read(saved.as_bytes()).unwrap());
    for (row, cause) in [
        ("a b c", "line 7: a row has one | between its ones and twos, but this has 0"),
        ("a | b | c", "but this has 2"),
        ("a b |c", "no vertex \"|c\""),
        ("a b | a", "names a vertex twice"),
        ("a \"b | c", "cut short"),
        ("a | b c", "it has been changed"),
    ] {
        assert!(with_row(row).unwrap_err().contains(cause), "{cause}");
    }
}
