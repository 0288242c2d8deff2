//! Excel's .xlsx: a zip archive of XML. One sheet of it becomes text, which is then read like any table.

use std::collections::HashMap;
use std::io::Read;

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::error::{Fault, Result, refuse, shown};
use super::write::push_quoted;
use super::xml::Document;
use super::{decode, limits};

/// Excel's own limits.
const ROWS: usize = 1 << 20;
const COLUMNS: usize = 1 << 14;
/// What people call the sheet of edges, beside one of vertices.
const EDGE_SHEETS: [&str; 6] = ["edges", "links", "edgelist", "edge list", "edge_list", "ties"];

/// A sheet, with a line for each of its rows.
pub(super) struct Sheet {
    pub name: String,
    pub text: String,
    /// Whether commas part the cells. A sheet of one column is text that was pasted into it.
    pub has_columns: bool,
    pub note: Option<String>,
}

/// The sheet that is `wanted`, by name or by number from 1, or else the only one that can hold the graph.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet> {
    let mut archive = Archive::new(bytes)?;
    if !archive.parts.contains_key("xl/workbook.xml") {
        refuse!("the file is a zip archive, but no .xlsx workbook: unpack it, or save the sheet as CSV");
    }
    let tabs = archive.tabs()?;
    let strings = archive.shared_strings()?;
    let list =
        |names: Vec<&String>| names.iter().take(12).map(|name| shown(name)).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = wanted {
        let by_name = tabs.iter().find(|tab| tab.name.to_lowercase() == wanted.to_lowercase());
        let Some(tab) = by_name.or_else(|| tabs.get(wanted.parse::<usize>().ok()?.checked_sub(1)?)) else {
            let names = list(tabs.iter().map(|tab| &tab.name).collect());
            refuse!("the workbook has no sheet {}, only {names}", shown(wanted));
        };
        return archive.sheet(tab, &strings);
    }
    let mut sheets = Vec::new();
    for tab in tabs.iter().filter(|tab| !tab.is_hidden) {
        sheets.extend(Some(archive.sheet(tab, &strings)?).filter(|sheet| !sheet.text.is_empty()));
    }
    let filled = sheets.len();
    let tests: [fn(&Sheet) -> bool; 2] =
        [|sheet| sheet.has_columns, |sheet| EDGE_SHEETS.contains(&sheet.name.trim().to_lowercase().as_str())];
    for test in tests {
        if sheets.iter().any(test) {
            sheets.retain(test);
        }
    }
    if sheets.len() > 1 {
        let names = list(sheets.iter().map(|sheet| &sheet.name).collect());
        refuse!("the graph may be on any of the sheets {names}: name one with --sheet");
    }
    let Some(mut sheet) = sheets.pop() else { refuse!("the workbook is empty") };
    sheet.note = (filled > 1)
        .then(|| format!("read only the sheet {}, of {filled} (--sheet names another)", shown(&sheet.name)));
    Ok(sheet)
}

/// A sheet as the workbook lists it.
struct Tab {
    name: String,
    part: String,
    is_hidden: bool,
}

struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    /// By their paths in lower case.
    parts: HashMap<String, (ZipArchiveEntryWayfinder, CompressionMethod)>,
    /// The bytes that may still be made, of XML and of text.
    room: u64,
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format_args!("the zip archive or workbook is cut short or damaged: {error}"))
}

impl<'a> Archive<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self> {
        let (zip, mut parts) = (ZipArchive::from_slice(bytes).map_err(damaged)?, HashMap::new());
        let mut entries = zip.entries();
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let path = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/").to_lowercase();
            parts.insert(path, (entry.wayfinder(), entry.compression_method()));
        }
        Ok(Self { zip, parts, room: limits::unpacked(bytes.len() as u64).min(limits::BYTES) })
    }

    fn reserve(&mut self, bytes: u64) -> Result<()> {
        let Some(room) = self.room.checked_sub(bytes) else {
            let (ratio, most) = (limits::UNPACKING_RATIO, limits::BYTES >> 30);
            refuse!(
                "the workbook grows more than the limit of {ratio} times or {most} GiB: save the sheet as CSV"
            );
        };
        self.room = room;
        Ok(())
    }

    fn part(&mut self, path: &str) -> Result<String> {
        let Some(&(place, method)) = self.parts.get(path) else {
            return Err(damaged(format_args!("{} is missing", shown(path))));
        };
        let size = place.uncompressed_size_hint();
        self.reserve(size)?;
        let entry = self.zip.get_entry(place).map_err(damaged)?;
        let source: Box<dyn Read> = match method {
            CompressionMethod::STORE => Box::new(entry.data()),
            _ => Box::new(flate2::bufread::DeflateDecoder::new(entry.data())),
        };
        let mut bytes = Vec::new();
        entry.verifying_reader(source.take(size + 1)).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(decode::text(bytes, None)?.0)
    }

    /// These attributes of every element of this name.
    fn listed<const N: usize>(
        &mut self,
        path: &str,
        name: &str,
        keys: [&str; N],
    ) -> Result<Vec<[String; N]>> {
        let (text, mut found) = (self.part(path)?, Vec::new());
        let mut document = Document::new(&text);
        while let Some(element) = document.descendant(name)? {
            found.push(element.local_attributes(keys)?.map(|value| value.unwrap_or_default().into_owned()));
        }
        Ok(found)
    }

    fn tabs(&mut self) -> Result<Vec<Tab>> {
        let links = self.listed("xl/_rels/workbook.xml.rels", "Relationship", ["Id", "Target"])?;
        let links: HashMap<_, _> =
            links.into_iter().map(|[id, target]| (id, target.to_lowercase())).collect();
        let tab = |[name, id, state]: [String; 3]| {
            let target = links.get(&id).ok_or_else(|| damaged("a sheet has no file"))?;
            let part = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
            Ok(Tab { name, part, is_hidden: matches!(state.as_str(), "hidden" | "veryHidden") })
        };
        self.listed("xl/workbook.xml", "sheet", ["name", "id", "state"])?.into_iter().map(tab).collect()
    }

    fn shared_strings(&mut self) -> Result<Vec<String>> {
        const PATH: &str = "xl/sharedstrings.xml";
        let text = if self.parts.contains_key(PATH) { self.part(PATH)? } else { String::new() };
        let (mut document, mut strings) = (Document::new(&text), Vec::new());
        while document.descendant("si")?.is_some() {
            strings.push(string(&mut document)?);
        }
        Ok(strings)
    }

    fn sheet(&mut self, tab: &Tab, strings: &[String]) -> Result<Sheet> {
        let cells = self.cells(tab, strings)?;
        let columns = || cells.iter().map(|&((_, column), _)| column);
        let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
        let rows = || cells.chunk_by(|(a, _), (b, _)| a.0 == b.0);
        self.reserve(rows().count() as u64 * (right - left) as u64)?;
        let (mut text, mut line) = (String::new(), 1);
        for row in rows() {
            let ((number, _), mut at) = (row[0].0, left);
            text.extend(std::iter::repeat_n('\n', number - line));
            for ((_, column), cell) in row {
                text.extend(std::iter::repeat_n(',', column - at));
                at = *column;
                if left == right { text += cell } else { push_quoted(&mut text, cell) }
            }
            text.extend(std::iter::repeat_n(',', right - at));
            text.push('\n');
            line = number + 1;
        }
        Ok(Sheet { name: tab.name.clone(), text, has_columns: left < right, note: None })
    }

    /// The cells that are not empty, in order, each with its row and column from 1.
    fn cells(&mut self, tab: &Tab, strings: &[String]) -> Result<Vec<((usize, usize), String)>> {
        let (text, mut cells, mut row) = (self.part(&tab.part)?, Vec::new(), 0usize);
        let mut document = Document::new(&text);
        if document.descendant("sheetData")?.is_none() {
            return Ok(cells);
        }
        while let Some(element) = document.child()? {
            let [number] = element.attributes(["r"])?;
            row = number.and_then(|number| number.parse().ok()).unwrap_or(row.saturating_add(1));
            let mut column = 0;
            while let Some(element) = document.child()? {
                let [place, kind] = element.attributes(["r", "t"])?;
                column = place.map_or(column + 1, |place| column_of(&place));
                let is_early = cells.last().is_some_and(|(last, _)| *last >= (row, column));
                if is_early || !(1..=ROWS).contains(&row) || !(1..=COLUMNS).contains(&column) {
                    return Err(damaged("a cell is out of place"));
                }
                let cell = cell(&mut document, kind.as_deref(), strings).map_err(|fault| fault.on(row))?;
                self.reserve(cell.len() as u64)?;
                cells.extend((!cell.trim().is_empty()).then_some(((row, column), cell)));
            }
        }
        Ok(cells)
    }
}

/// The column of a cell such as `AB7`.
fn column_of(place: &str) -> usize {
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1)
}

/// Leaves a string, whose text may come in runs. Its phonetic reading is no part of it.
fn string(document: &mut Document<'_>) -> Result<String> {
    let mut text = String::new();
    while let Some(element) = document.child()? {
        match element.name() {
            "t" => text += &document.untrimmed_text()?,
            "r" => text += &string(document)?,
            _ => document.skip()?,
        }
    }
    Ok(text)
}

/// Leaves a cell of this kind, and returns its value.
fn cell(document: &mut Document<'_>, kind: Option<&str>, strings: &[String]) -> Result<String> {
    let (mut value, mut has_formula) = (String::new(), false);
    while let Some(element) = document.child()? {
        has_formula |= element.name() == "f";
        match element.name() {
            "v" => value = document.text()?,
            "is" => value = string(document)?,
            _ => document.skip()?,
        }
    }
    Ok(match kind {
        Some("str" | "inlineStr") => value,
        _ if value.is_empty() && has_formula => {
            refuse!("a formula has no stored value: open the workbook in a spreadsheet, and save it")
        }
        _ if value.is_empty() => value,
        Some("s") => {
            let shared = value.parse().ok().and_then(|place: usize| strings.get(place));
            shared.ok_or_else(|| damaged("a shared string is missing"))?.clone()
        }
        Some("b") => if value == "0" { "FALSE" } else { "TRUE" }.into(),
        _ => value.strip_suffix(".0").unwrap_or(&value).into(),
    })
}
