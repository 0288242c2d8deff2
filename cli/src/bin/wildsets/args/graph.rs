//! GRAPH: the file that a command reads.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wildsets_common::Graph;
use wildsets_common::formats::{self, Format, Graphs, Loaded, Options};
use wildsets_common::search::Plan;

use super::QueryArgs;
use crate::exit;

#[derive(Debug, clap::Args)]
pub(crate) struct GraphArgs {
    /// The graph's file, or - for standard input
    #[arg(value_name = "GRAPH")]
    path: PathBuf,

    /// The graph's format [default: detected from its name and content]
    #[arg(long, help_heading = "Input", ignore_case = true, value_parser = format_names(Format::ALL))]
    format: Option<Format>,

    /// The file's text encoding, such as windows-1250 [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, help_heading = "Input", value_name = "NAME")]
    encoding: Option<String>,

    /// A table's first row is a header, of headings or of counts [default: detected from the rows]
    #[arg(long, help_heading = "Input", overrides_with = "no_header")]
    header: bool,

    /// A table's first row is data
    #[arg(long, help_heading = "Input")]
    no_header: bool,

    /// The two columns of a table that hold the ends of its edges, by heading or by number from 1
    #[arg(long, help_heading = "Input", value_name = "A,B", value_parser = two_columns)]
    columns: Option<[String; 2]>,

    /// What separates the cells of a table: a character, `tab` or `space` [default: detected from the rows]
    #[arg(long, help_heading = "Input", value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<char>,

    /// The column of a table in which a zero means that the row is no edge, by heading or by number from 1
    #[arg(long, help_heading = "Input", value_name = "COLUMN", conflicts_with = "every_row")]
    tie_column: Option<String>,

    /// Every row of a table is an edge, even with a zero beside it
    #[arg(long, help_heading = "Input")]
    every_row: bool,

    /// The sheet of a workbook, by name or by number from 1 [default: the only one that can hold a graph]
    #[arg(long, help_heading = "Input", value_name = "SHEET")]
    sheet: Option<String>,
}

fn two_columns(text: &str) -> Result<[String; 2], &'static str> {
    let pair = text.split_once(',').filter(|(source, target)| source != target);
    pair.map(|(source, target)| [source.into(), target.into()])
        .ok_or("expected two columns, such as 2,3 or from,to")
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, `tab` or `space`"),
    }
}

pub(crate) fn format_names(formats: &'static [Format]) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(formats.iter().map(|format| format.name())).try_map(|name| name.parse())
}

/// Says the first warning on standard error. A stream would repeat it for every graph.
pub(crate) fn with_warning(graphs: Graphs<'_>) -> impl Iterator<Item = Result<Loaded>> {
    let mut warned = false;
    graphs.map(move |loaded| {
        let loaded = loaded?;
        if let Some(warning) = loaded.warning.as_ref().filter(|_| !warned) {
            exit::say(format_args!("warning: {warning}"));
            warned = true;
        }
        Ok(loaded)
    })
}

impl GraphArgs {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        options.format = self.format;
        options.encoding = self.encoding.clone();
        options.header = (self.header || self.no_header).then_some(self.header);
        options.columns = self.columns.clone();
        options.delimiter = self.delimiter;
        options.tie_column = self.tie_column.clone();
        options.every_row = self.every_row;
        options.sheet = self.sheet.clone();
        options
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// What to call the graph on a page that others will see, so without its folder.
    pub(crate) fn title(&self) -> String {
        self.path
            .file_name()
            .filter(|&name| name != "-")
            .map_or("a graph".into(), |name| name.display().to_string())
    }

    pub(crate) fn open(&self) -> Result<Graphs<'static>> {
        Ok(formats::open(&self.path, &self.options())?)
    }

    /// The graphs of the file, read as they are needed.
    pub(crate) fn graphs(&self) -> Result<impl Iterator<Item = Result<Graph>> + use<>> {
        Ok(with_warning(self.open()?).map(|loaded| Ok(loaded?.graph)))
    }

    /// `resolve` of each graph. The first is resolved at once, so that bad input fails before any output.
    pub(crate) fn resolved<T>(
        &self,
        mut resolve: impl FnMut(Graph) -> Result<T>,
    ) -> Result<impl Iterator<Item = Result<T>>> {
        self.resolved_with(self.options(), move |loaded| resolve(loaded.graph))
    }

    /// The same, for all that these options read.
    pub(super) fn resolved_with<T>(
        &self,
        options: Options,
        mut resolve: impl FnMut(Loaded) -> Result<T>,
    ) -> Result<impl Iterator<Item = Result<T>>> {
        let mut graphs = with_warning(formats::open(&self.path, &options)?);
        let first = graphs.next().transpose()?.map(&mut resolve).transpose()?;
        let rest = graphs.zip(2u64..).map(move |(graph, number)| {
            resolve(graph?).with_context(|| format!("{}, graph {number}", self.path.display()))
        });
        Ok(first.map(Ok).into_iter().chain(rest))
    }

    /// Reads the file of `--weights` now, so that `--encoding` holds for it too.
    pub(crate) fn read_weights(&self, query: &QueryArgs) -> Result<()> {
        let piped = self.inputs(query).into_iter().filter(|&path| path == "-");
        ensure!(piped.count() < 2, "GRAPH and --weights cannot both be standard input");
        Ok(query.weight_table(&self.options()).map(drop)?)
    }

    /// The search for `query` on each graph.
    pub(crate) fn plans(&self, query: &QueryArgs) -> Result<impl Iterator<Item = Result<Arc<Plan>>>> {
        self.read_weights(query)?;
        self.resolved(|graph| query.plan(graph))
    }

    /// The files that a command reads for `query`, which no output may replace.
    pub(crate) fn inputs<'a>(&'a self, query: &'a QueryArgs) -> Vec<&'a Path> {
        [self.path()].into_iter().chain(query.weights.as_deref()).collect()
    }
}
