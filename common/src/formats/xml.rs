//! The elements of an XML file, for GraphML, GEXF and workbooks.
//!
//! Only XML's own five entities and character references are expanded, and nothing is ever fetched.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};

use super::decode::line_at;
use super::error::{Fault, Result, refuse, shown};
use super::{Format, Options, limits};

pub(super) struct Document<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    depth: usize,
}

pub(super) struct Element<'a>(BytesStart<'a>);

/// What a file declares of the attribute that gives the scores of its nodes, or of its edges.
pub(super) struct ScoreKey<'a> {
    pub name: Option<&'a str>,
    pub ids: Vec<String>,
    pub default: Option<String>,
}

impl<'a> ScoreKey<'a> {
    /// Those of edges and of nodes, so that whether an element is a node picks its own.
    pub(super) fn both(options: &'a Options) -> [Self; 2] {
        let names = [&options.edge_score_attribute, &options.score_attribute];
        names.map(|name| Self { name: name.as_deref(), ids: Vec::new(), default: None })
    }

    /// Takes note of a declared attribute, if it is the one.
    pub(super) fn declare(&mut self, id: Option<&str>, name: Option<&str>, default: Option<&str>) {
        if let Some(id) = id.filter(|&id| self.name == name.or(Some(id))) {
            self.ids.push(id.into());
            self.default = default.map(String::from);
        }
    }

    pub(super) fn has(&self, id: Option<&str>) -> bool {
        self.ids.iter().any(|own| id == Some(own))
    }
}

/// The format, if the text is XML.
pub(super) fn sniff(text: &str) -> Result<Option<Format>> {
    let start = text.trim_start();
    let is_marked = ["<?", "<!", "<graph", "<gexf", "<html"].iter().any(|mark| start.starts_with(mark));
    if !(is_marked || start.starts_with('<') && start.contains("</")) {
        return Ok(None);
    }
    let mut document = Document::new(text);
    let Some(root) = document.child().map_err(|fault| document.blame(fault))? else {
        refuse!("the XML has no element")
    };
    match root.name() {
        "graphml" => Ok(Some(Format::GraphMl)),
        "gexf" => Ok(Some(Format::Gexf)),
        "html" => refuse!("this is a web page: download the raw file"),
        other => refuse!("this is XML, but {} is neither GraphML nor GEXF", shown(other)),
    }
}

impl<'a> Document<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        Self { text, reader, depth: 0 }
    }

    /// Blames the line that has been reached.
    pub(super) fn blame(&self, fault: Fault) -> Fault {
        fault.on(line_at(self.text.as_bytes(), self.reader.buffer_position() as usize))
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let event = self.reader.read_event().map_err(|error| {
            Fault::new(format_args!("the XML is cut short or damaged: {error}"))
                .on(line_at(self.text.as_bytes(), self.reader.error_position() as usize))
        })?;
        match &event {
            Event::Start(_) => self.depth = limits::depth(self.depth + 1)?,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => refuse!("an element is not closed: the file is cut short"),
            Event::DocType(declarations) if declarations.contains("<!ENTITY") => {
                refuse!(
                    "the file defines XML entities, which are not expanded: do so with `xmllint --noent --dropdtd`"
                );
            }
            _ => {}
        }
        Ok(event)
    }

    /// Enters the next child of the current element, or else leaves the current one.
    pub(super) fn child(&mut self) -> Result<Option<Element<'a>>> {
        loop {
            match self.event()? {
                Event::Start(start) => return Ok(Some(Element(start))),
                Event::End(_) | Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Enters the next element of this name, at any depth.
    pub(super) fn descendant(&mut self, name: &str) -> Result<Option<Element<'a>>> {
        loop {
            match self.event()? {
                Event::Start(start) if start.local_name().into_inner() == name => {
                    return Ok(Some(Element(start)));
                }
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Leaves the current element, and returns its text with that of its descendants.
    pub(super) fn text(&mut self) -> Result<String> {
        self.untrimmed_text().map(|text| text.trim().into())
    }

    /// The same, with the blanks at its ends.
    pub(super) fn untrimmed_text(&mut self) -> Result<String> {
        let (depth, mut text) = (self.depth, String::new());
        while self.depth >= depth.max(1) {
            match self.event()? {
                Event::Text(part) => text += &part,
                Event::CData(part) => text += &part,
                Event::GeneralRef(name) => {
                    let reference = format!("&{};", &*name);
                    text += &unescaped(&reference);
                }
                _ => {}
            }
        }
        Ok(text)
    }

    /// Leaves the declaration of an attribute, and returns the default that it gives.
    pub(super) fn default_value(&mut self) -> Result<Option<String>> {
        let mut value = None;
        while let Some(element) = self.child()? {
            if element.name() == "default" { value = Some(self.text()?) } else { self.skip()? }
        }
        Ok(value)
    }

    /// Leaves an element that the format does not have here, unless it seems to hold part of the graph.
    pub(super) fn skip_unknown(&mut self, element: &Element<'_>) -> Result<()> {
        let name = element.name().to_ascii_lowercase();
        if ["node", "edge", "link", "arc"].contains(&name.trim_end_matches('s')) {
            refuse!("the format has no element {} here", shown(element.name()));
        }
        self.skip()
    }

    /// Leaves the current element.
    pub(super) fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.event()?;
        }
        Ok(())
    }
}

impl Element<'_> {
    /// The name, without a namespace.
    pub(super) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// The values of these attributes.
    pub(super) fn attributes<const N: usize>(&self, keys: [&str; N]) -> Result<[Option<Cow<'_, str>>; N]> {
        self.attributes_by(keys, |key| key)
    }

    /// The same, in any namespace.
    pub(super) fn local_attributes<const N: usize>(
        &self,
        keys: [&str; N],
    ) -> Result<[Option<Cow<'_, str>>; N]> {
        self.attributes_by(keys, |key| key.split_once(':').map_or(key, |(_, local)| local))
    }

    fn attributes_by<const N: usize>(
        &self,
        keys: [&str; N],
        name: fn(&str) -> &str,
    ) -> Result<[Option<Cow<'_, str>>; N]> {
        let mut values = [const { None }; N];
        // The library's own check for repeated attributes is quadratic.
        for attribute in self.0.attributes().with_checks(false) {
            let attribute =
                attribute.map_err(|error| Fault::new(format_args!("an attribute is damaged: {error}")))?;
            let Some(place) = keys.iter().position(|key| *key == name(attribute.key.as_ref())) else {
                continue;
            };
            let Cow::Borrowed(raw) = attribute.value else { continue };
            if values[place].replace(unescaped(raw)).is_some() {
                refuse!("the attribute `{}` is given twice", keys[place]);
            }
        }
        Ok(values)
    }
}

/// The value of an attribute that an element must have.
pub(super) fn required<'v>(value: &'v Option<Cow<'_, str>>, what: &str) -> Result<&'v str> {
    match value.as_deref() {
        None | Some("") => refuse!("{what} is missing"),
        Some(value) => Ok(value),
    }
}

/// The text with its references spelled out. An `&` that starts nothing known stays.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    use quick_xml::escape::unescape;
    unescape(text).unwrap_or_else(|_| {
        let mut pieces = text.split('&');
        let start = pieces.next().unwrap_or_default().to_owned();
        let pieces = pieces.map(|piece| format!("&{piece}"));
        pieces.fold(start, |text, piece| text + &unescape(&piece).unwrap_or(Cow::Borrowed(&piece))).into()
    })
}
