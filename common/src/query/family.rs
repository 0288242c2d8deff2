//! The families, and the one table of their properties.
//!
//! The engines never look at a [`Family`], only at its [`Condition`] and its [`Filter`]. Neither can be compared
//! with `==`, so each use is a `match`, and a new variant does not compile until every engine handles it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::QueryError;

/// A family of vertex sets. Each holds the empty set and the single vertices.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// Every two vertices of the set are joined by a geodesic inside it.
    #[default]
    Metric,
    /// The set is metric, and holds every geodesic between two of its vertices.
    Convex,
    /// The set induces a connected subgraph.
    Connected,
    /// The set can be built one vertex at a time, through metric sets only.
    Accessible,
}

/// What a member holds for every two of its vertices. Each engine has a rule for each condition.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Condition {
    SomePath,
    SomeGeodesic,
    EveryGeodesic,
}

/// A further test on the sets that meet the condition. The sweep cannot apply one.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Filter {
    None,
    Accessible,
}

/// A fact about the query or the graph under which two families have the same members.
#[derive(Debug, Clone, Copy)]
pub(crate) enum When {
    SizeAtMost(usize),
    BlockGraph,
    Chordal,
    DistanceHereditary,
    Geodetic,
}

pub(crate) struct Properties {
    name: &'static str,
    pub condition: Condition,
    pub filter: Filter,
    /// Families that are cheaper to search, each with the cases in which it is the same. A plan takes the first
    /// that applies, and then looks at that family's list.
    pub equals: &'static [(Family, &'static [When])],
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[Self::Metric, Self::Convex, Self::Connected, Self::Accessible];

    /// Section 3.4 of the paper says where the families coincide.
    pub(crate) fn properties(self) -> Properties {
        use When::{BlockGraph, Chordal, DistanceHereditary, Geodetic, SizeAtMost};
        match self {
            Self::Metric => Properties {
                name: "metric",
                condition: Condition::SomeGeodesic,
                filter: Filter::None,
                equals: &[
                    (Self::Connected, &[BlockGraph, SizeAtMost(3), DistanceHereditary]),
                    (Self::Convex, &[Geodetic]),
                ],
            },
            Self::Convex => Properties {
                name: "convex",
                condition: Condition::EveryGeodesic,
                filter: Filter::None,
                equals: &[(Self::Connected, &[BlockGraph, SizeAtMost(2)])],
            },
            Self::Connected => Properties {
                name: "connected",
                condition: Condition::SomePath,
                filter: Filter::None,
                equals: &[],
            },
            Self::Accessible => Properties {
                name: "accessible",
                condition: Condition::SomeGeodesic,
                filter: Filter::Accessible,
                // A chordal set has a vertex whose neighbours are a clique, and no geodesic runs through that.
                equals: &[(Self::Metric, &[BlockGraph, SizeAtMost(4), Chordal, DistanceHereditary])],
            },
        }
    }

    /// The name used in flags and output.
    pub fn name(self) -> &'static str {
        self.properties().name
    }

    /// All names, as "a, b or c".
    pub(super) fn names() -> String {
        let names: Vec<_> = Self::ALL.iter().map(|family| family.name()).collect();
        format!("{} or {}", names[..names.len() - 1].join(", "), names[names.len() - 1])
    }
}

impl Condition {
    /// Whether it depends on distances, and not on adjacency alone.
    #[inline]
    pub fn uses_distances(self) -> bool {
        match self {
            Self::SomePath => false,
            Self::SomeGeodesic | Self::EveryGeodesic => true,
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Family {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        let known = Self::ALL.iter().copied().find(|family| family.name() == name);
        known.ok_or_else(|| QueryError::UnknownFamily(name.to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::{decode, encode};

    /// Stored queries name a family by its position in the enum, and saved counts by serde's name.
    #[test]
    fn all_lists_every_variant_in_its_stored_order() {
        let stored: Vec<Family> = (0u32..).map_while(|index| decode(&encode(&index)).ok()).collect();
        assert_eq!(stored, Family::ALL);
        assert!(Family::names().starts_with("metric, convex, connected"));
        assert!(stored.iter().all(|family| serde_json::to_value(family).unwrap() == family.name()));
    }
}
