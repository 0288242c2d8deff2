//! Saved answers: a header, the final rows, and a footer that says whether they are all there.
//!
//! ```
//! use wildsets_common::answer::{Footer, Header, Style, Writer};
//! use wildsets_common::rows::{Row, Tally};
//! use wildsets_common::{Graph, Query};
//!
//! let (edge, query) = (Graph::numbered(2, &[(0, 1)])?, Query::default());
//! let (mut out, mut tally) = (Vec::new(), Tally::default());
//! let mut writer = Writer::start(&Header::new(&edge, &query), Style::Text, &mut out)?;
//! writer.row(Row { ones: &[], twos: &[0, 1] }, &mut out)?;
//! tally.add(0, 2, 1);
//! Footer::new(&tally, query.window(&edge), true).write(Style::Text, &mut out)?;
//! assert!(out.ends_with(b"\n22\n# complete: 1 rows, 4 sets\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod count;
mod fields;
mod footer;
mod header;
mod labels;
mod lines;
mod part;
mod reader;
mod shapes;
#[cfg(test)]
mod tests;
mod words;
mod writer;

#[doc(hidden)]
pub use count::{CountForm, PartCount};
pub use footer::Footer;
pub use header::{Fingerprint, Header};
#[doc(hidden)]
pub use labels::{Labels, quoted};
#[doc(hidden)]
pub use part::{InvalidPart, Part, Stamp};
pub use reader::{Line, Reader, Start};
#[doc(hidden)]
pub use shapes::ByShape;
pub use writer::Writer;

/// The version of the text and JSON forms, which each header states.
pub const VERSION: u32 = 1;
/// What the header of the sparse form states instead, so that a reader of version 1 refuses it.
const SPARSE_VERSION: &str = "2 sparse";
/// The word between the ones and the twos of a sparse row.
const BAR: &str = "|";

/// How results are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Lines for people and line tools. Comments start with `#`.
    Text,
    /// JSON Lines.
    Json,
    /// CSV, for spreadsheets. It is not read back.
    Csv,
    /// Like `Text`, but a row names its ones, and its twos after a `|`, and takes no room for its zeros.
    Sparse,
}
