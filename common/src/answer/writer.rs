//! Writes the header and the rows of an answer.

use std::io::{self, Write};

use super::{BAR, Header, Labels, Style};
use crate::rows::{Batch, Printed, Row, Rows};

/// Rows are turned into text in runs of about this size. A row of digits is as long as the graph is large.
const RUN_BYTES: usize = 2 << 20;

/// Writes rows to an output that should be buffered. A [`super::Footer`] ends them.
#[derive(Debug, Clone)]
pub struct Writer {
    style: Style,
    labels: Labels,
    vertices: usize,
    /// In CSV, the row of all zeros.
    zeros: Vec<u8>,
    line: Vec<u8>,
}

impl Writer {
    /// Writes the header.
    pub fn start(header: &Header, style: Style, out: &mut impl Write) -> io::Result<Self> {
        let labels = Labels::new(&header.names, style);
        header.write(style, &labels, out)?;
        let mut zeros = Vec::new();
        if style == Style::Csv {
            let bounds = header.bounds().map(|window| format!(",{},{}", window.min, window.max));
            zeros = (vec!["0"; header.names.len()].join(",") + &bounds.unwrap_or_default()).into();
        }
        Ok(Self { style, labels, vertices: header.names.len(), zeros, line: Vec::new() })
    }

    /// Writes one row.
    pub fn row(&mut self, row: Row<'_>, out: &mut dyn Write) -> io::Result<()> {
        let mut line = std::mem::take(&mut self.line);
        line.clear();
        self.push(row, &mut line);
        self.line = line;
        out.write_all(&self.line)
    }

    /// Writes the rows of a batch. Those that a searching thread has printed for this writer are only copied.
    pub fn batch(&self, batch: &Batch, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&batch.printed.text)?;
        let mut rest = batch.rows.iter().skip(batch.printed.rows);
        while rest.len() > 0 {
            out.write_all(&self.print_run(&mut rest).text)?;
        }
        Ok(())
    }

    /// The former name of [`Writer::batch`].
    #[deprecated(since = "0.2.0", note = "renamed to `batch`")]
    pub fn harvest(&self, batch: &Batch, out: &mut dyn Write) -> io::Result<()> {
        self.batch(batch, out)
    }

    pub(crate) fn print(&self, rows: &Rows) -> Printed {
        self.print_run(&mut rows.iter())
    }

    fn print_run<'a>(&self, rows: &mut impl ExactSizeIterator<Item = Row<'a>>) -> Printed {
        let guess = if self.style == Style::Text { self.vertices + 1 } else { 128 };
        let mut run = Printed { text: Vec::with_capacity(RUN_BYTES.min(rows.len() * guess)), rows: 0 };
        while run.text.len() < RUN_BYTES
            && let Some(row) = rows.next()
        {
            self.push(row, &mut run.text);
            run.rows += 1;
        }
        run
    }

    #[inline]
    fn push(&self, row: Row<'_>, text: &mut Vec<u8>) {
        match self.style {
            Style::Text => {
                let start = text.len();
                text.resize(start + self.vertices, b'0');
                let digits = &mut text[start..];
                row.ones.iter().for_each(|&v| digits[v as usize] = b'1');
                row.twos.iter().for_each(|&v| digits[v as usize] = b'2');
            }
            Style::Sparse => {
                self.labels.push_list(row.ones, text);
                text.extend((!row.ones.is_empty()).then_some(b' '));
                text.extend_from_slice(BAR.as_bytes());
                text.extend((!row.twos.is_empty()).then_some(b' '));
                self.labels.push_list(row.twos, text);
            }
            Style::Csv => {
                let start = text.len();
                text.extend_from_slice(&self.zeros);
                row.ones.iter().for_each(|&v| text[start + 2 * v as usize] = b'1');
                row.twos.iter().for_each(|&v| text[start + 2 * v as usize] = b'2');
            }
            Style::Json => {
                text.extend_from_slice(br#"{"ones":"#);
                self.labels.push_list(row.ones, text);
                text.extend_from_slice(br#","twos":"#);
                self.labels.push_list(row.twos, text);
                text.push(b'}');
            }
        }
        text.push(b'\n');
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::{Fingerprint, Footer};
    use crate::query::Weights;
    use crate::rows::Tally;
    use crate::{Family, Graph, Query};

    fn path() -> Graph {
        Graph::new(["a", "b c", "d"].iter().collect(), &[(0, 1), (1, 2)]).unwrap()
    }

    fn written(style: Style) -> String {
        let weights = Some(Weights { of: vec![1, 2, 3], max: 5 });
        let query = Query { min_size: 1, include: vec![1], weights, ..Query::new(Family::Convex) };
        let (mut out, mut tally) = (Vec::new(), Tally::default());
        let mut writer = Writer::start(&Header::new(&path(), &query), style, &mut out).unwrap();
        for row in [Row { ones: &[1], twos: &[0] }, Row { ones: &[1, 2], twos: &[] }] {
            writer.row(row, &mut out).unwrap();
            tally.add(row.ones.len(), row.twos.len(), 1);
        }
        Footer::new(&tally, query.window(&path()), true).write(style, &mut out).unwrap();
        String::from_utf8(out).unwrap().replace(&Fingerprint::of(&path()).to_string(), "F")
    }

    #[test]
    fn the_text_form_is_fixed() {
        let expected = "# wildsets-rows version 1\n# vertices: a \"b c\" d\n# fingerprint: F\n# family: convex\n\
            # min_size: 1\n# max_size: 3\n# include: \"b c\"\n# weights: 1 2 3\n# max_weight: 5\n\
            210\n011\n# complete: 2 rows, 3 sets\n";
        assert_eq!(written(Style::Text), expected);
    }

    #[test]
    fn the_sparse_form_is_fixed() {
        let dense = written(Style::Text).replace("version 1", "version 2 sparse");
        assert_eq!(written(Style::Sparse), dense.replace("210\n011\n", "\"b c\" | a\n\"b c\" d |\n"));
    }

    #[test]
    fn the_json_form_is_fixed() {
        let header = concat!(
            r#"{"format":"wildsets-rows","version":1,"vertices":["a","b c","d"],"fingerprint":"F","#,
            r#""family":"convex","min_size":1,"max_size":3,"include":["b c"],"#,
            r#""weights":["1","2","3"],"max_weight":"5"}"#
        );
        let rows = [r#"{"ones":["b c"],"twos":["a"]}"#, r#"{"ones":["b c","d"],"twos":[]}"#];
        let footer = r#"{"complete":true,"rows":2,"sets":"3"}"#;
        assert_eq!(written(Style::Json).lines().collect::<Vec<_>>(), [header, rows[0], rows[1], footer]);
    }

    #[test]
    fn the_fingerprint_sees_names_and_edges() {
        let renamed = Graph::new(["ab", " c", "d"].iter().collect(), &[(0, 1), (1, 2)]).unwrap();
        let rewired = Graph::new(path().names().clone(), &[(0, 1), (0, 2)]).unwrap();
        assert_ne!(Fingerprint::of(&path()), Fingerprint::of(&renamed));
        assert_ne!(Fingerprint::of(&path()), Fingerprint::of(&rewired));
    }
}
