//! How a saved answer says which part of a job it is.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Fingerprint;

const MAX_PARTS: u32 = 100_000;

/// Part I of N, written `I/N` with I from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Part {
    index: u32,
    count: u32,
}

/// Text that names no part.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected I/N, such as 0/7, with I from 0 to N - 1 and N at most {MAX_PARTS}")]
#[non_exhaustive]
pub struct InvalidPart;

/// What a saved part says about itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stamp {
    /// Which part it is.
    pub part: Part,
    /// A hash of the graph, the query and the partition. Parts that agree in it fit together, whichever release
    /// made each.
    pub job: Fingerprint,
}

impl Part {
    /// I, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// N.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Part {
    type Err = InvalidPart;

    fn from_str(text: &str) -> Result<Self, InvalidPart> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if index < count && count <= MAX_PARTS => Ok(Self { index, count }),
            _ => Err(InvalidPart),
        }
    }
}

impl TryFrom<String> for Part {
    type Error = InvalidPart;

    fn try_from(text: String) -> Result<Self, InvalidPart> {
        text.parse()
    }
}

impl From<Part> for String {
    fn from(part: Part) -> Self {
        part.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_lies_below_its_count() {
        assert_eq!("6/7".parse(), Ok(Part { index: 6, count: 7 }));
        assert!(
            ["7/7", "0/0", "-1/7", "3", "0/100001", "a/b"].iter().all(|text| text.parse::<Part>().is_err())
        );
    }
}
