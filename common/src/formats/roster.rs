//! The vertices of a format that declares them, each with an id and perhaps a label.

use std::collections::{HashMap, HashSet};

use super::builder::{Builder, Draft};
use super::error::{Result, refuse, shown};
use super::index::Index;
use crate::Vertex;
use crate::graph::Names;

/// Edges may name a vertex before it is declared.
pub(super) struct Roster {
    ids: Index,
    labels: HashMap<Vertex, Box<str>, foldhash::fast::RandomState>,
    /// For each id, its place among the declared.
    places: Vec<Option<Vertex>>,
    declared: Vertex,
    /// One that was declared more than once.
    repeated: Option<Vertex>,
}

impl Roster {
    /// A roster for a graph of so many bytes.
    pub(super) fn new(bytes: usize) -> Self {
        Self {
            ids: Index::new(bytes),
            labels: HashMap::default(),
            places: Vec::new(),
            declared: 0,
            repeated: None,
        }
    }

    /// The graph whose vertices have these labels, and their numbers from 1 as ids.
    pub(super) fn labelled(labels: &[impl AsRef<str>], builder: Builder) -> Result<Draft> {
        let mut roster = Self::new(0);
        for (label, id) in labels.iter().zip(1u64..) {
            roster.declare(&id.to_string(), Some(label.as_ref()))?;
        }
        roster.finish(builder)
    }

    /// The vertex with this id.
    #[inline]
    pub(super) fn mention(&mut self, id: &str) -> Result<Vertex> {
        let vertex = self.ids.vertex(id)?;
        self.places.resize(self.ids.names().len(), None);
        Ok(vertex)
    }

    /// Declaring a vertex again gets a warning, or is refused if the labels show that two were meant.
    pub(super) fn declare(&mut self, id: &str, label: Option<&str>) -> Result<Vertex> {
        let vertex = self.mention(id)?;
        if self.is_declared(vertex) {
            self.repeated.get_or_insert(vertex);
        } else {
            self.places[vertex as usize] = Some(self.declared);
            self.declared += 1;
        }
        self.label(vertex, label).map(|()| vertex)
    }

    pub(super) fn label(&mut self, vertex: Vertex, label: Option<&str>) -> Result<()> {
        if let Some(label) = label.filter(|label| !label.trim().is_empty())
            && self.labels.insert(vertex, label.into()).is_some_and(|earlier| *earlier != *label)
        {
            refuse!("two vertices have the id {}", shown(&self.ids.names()[vertex]));
        }
        Ok(())
    }

    pub(super) fn is_declared(&self, vertex: Vertex) -> bool {
        self.places[vertex as usize].is_some()
    }

    /// Keeps the labels only if they name every vertex apart, and the ids are mere numbers such as `n7`.
    pub(super) fn prefer_ids(&mut self) {
        let is_serial =
            |id: &str| id.trim_start_matches(['n', ':']).starts_with(|c: char| c.is_ascii_digit());
        let distinct: HashSet<_> = self.labels.values().collect();
        if distinct.len() < self.places.len() || !self.ids.names().iter().all(is_serial) {
            self.labels.clear();
        }
    }

    /// The graph, with its vertices in the order declared, and named by their labels or else their ids.
    pub(super) fn finish(self, mut builder: Builder) -> Result<Draft> {
        let mut undeclared = self.declared..;
        let places: Vec<_> =
            self.places.iter().filter_map(|place| place.or_else(|| undeclared.next())).collect();
        let mut order = vec![0; places.len()];
        places.iter().zip(0..).for_each(|(&place, v)| order[place as usize] = v);
        let ids = self.ids.names();
        if let Some(&v) = order.get(self.declared as usize) {
            builder.note(format!("kept vertices that only edges name, such as {}", shown(&ids[v])));
        }
        if let Some(v) = self.repeated {
            builder.note(format!("took nodes with the same id, such as {}, for one vertex", shown(&ids[v])));
        }
        builder.renumber(&places);
        let names = order.iter().map(|v| (self.labels.get(v).map_or(&ids[*v], |label| label), &ids[*v]));
        let names = if self.labels.is_empty() {
            names.map(|(name, _)| name).collect()
        } else {
            distinct(names, &mut builder)
        };
        Ok(builder.named(names))
    }
}

/// The names, with `#` and the id after each that several vertices have.
fn distinct<'a>(named: impl Iterator<Item = (&'a str, &'a str)> + Clone, builder: &mut Builder) -> Names {
    let mut uses = HashMap::<_, u32, foldhash::fast::RandomState>::default();
    named.clone().for_each(|(name, _)| *uses.entry(name).or_default() += 1);
    let (mut names, mut made) = (Names::default(), HashSet::new());
    for (name, id) in named {
        if uses[name] == 1 {
            names.push(name);
            continue;
        }
        let mut longer = format!("{name}#{id}");
        while uses.contains_key(longer.as_str()) || !made.insert(longer.clone()) {
            longer.push('#');
        }
        if made.len() == 1 {
            builder.note(format!("added ids to labels that several vertices have, as in {}", shown(&longer)));
        }
        names.push(&longer);
    }
    names
}
