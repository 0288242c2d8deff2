//! Tables of vertex weights: a name and a decimal on each line.

use std::path::Path;

use super::keyed::{self, Column, File};
use crate::formats::Options;
use crate::formats::error::{ReadError, Result, refuse, shown};
use crate::graph::Names;
use crate::query::{Decimal, QueryError};

/// A file that gives each vertex a weight.
///
/// It has two columns, or else a header that calls one of its columns `weight`.
#[derive(Debug, Clone)]
pub struct WeightTable(File);

impl WeightTable {
    /// Reads the file at `path`, or standard input for `-`. Of the options, only the encoding counts.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, ReadError> {
        File::open(path.as_ref(), options).map(Self)
    }

    /// The weight of each vertex. The file must name every one of them once, and no other.
    pub fn weights(&self, names: &Names) -> Result<Vec<Decimal>, ReadError> {
        self.0.read(|text| read(text, names))
    }
}

fn read(text: &str, names: &Names) -> Result<Vec<Decimal>> {
    keyed::by_vertex(text, Column { noun: "weight", heading: None }, names, weight)
}

fn weight(cell: &str) -> Result<Decimal> {
    match keyed::with_point(cell)?.parse::<Decimal>() {
        Ok(weight) if !weight.is_zero() => Ok(weight),
        Err(QueryError::TooManyDigits) => refuse!("the weight {} has more than 38 digits", shown(cell)),
        _ => refuse!("a weight is a positive decimal, such as 3, 0.25 or 1e-6, and {} is not", shown(cell)),
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::{IndexedRandom, SliceRandom};

    use super::*;
    use crate::formats::decode;
    use crate::testing::seeded;

    fn weights(text: &str) -> Result<Vec<Decimal>, String> {
        read(text, &["1", "b c", "#d"].iter().collect()).map_err(|fault| fault.in_file("w").to_string())
    }

    #[test]
    fn tables_are_read_as_people_and_spreadsheets_write_them() {
        for text in [
            "1 2.5\n\"b c\" 10 # heavy\n\n#d 1e-2",
            "# masses\n#d\t0.01\n1\t2.50\nb c\t10\n",
            "Masses of the parts\n\npart,mass\n1,2.5\nb c,10,\n#d,.01\n,\n",
            "sep=;\n1;2,5\nb c;10\n#d;0,010\n",
            ",0\n1,\"2,5\"\nb c,10\n#d,0.01\n",
            "\"\",Weight,colour,Name\n1,2.5,red,1\n2,10,,b c\n3,0.01,blue,#d\n",
        ] {
            assert_eq!(
                weights(text),
                Ok(["2.5", "10", "0.01"].map(|w| w.parse().unwrap()).to_vec()),
                "{text}"
            );
        }
    }

    #[test]
    fn random_tables_are_read_back() {
        let rng = &mut seeded(0);
        for _ in 0..500 {
            let stems = ["", "é", "a b", "c,d;", "\"", "a#"];
            let names: Names =
                (0..rng.random_range(1..20)).map(|v| format!("{}{v}", stems.choose(rng).unwrap())).collect();
            let cents: Vec<u32> = names.iter().map(|_| rng.random_range(1..1_000_000)).collect();
            let (gap, end) =
                (["\t", ";", ",", "|"].choose(rng).unwrap(), ["\n", "\r\n"].choose(rng).unwrap());
            let mark = if *gap != "," && rng.random() { ',' } else { '.' };
            let line = |(name, cents): (&str, &u32)| {
                format!("\"{}\"{gap}{}{mark}{:02}", name.replace('"', "\"\""), cents / 100, cents % 100)
            };
            let mut lines: Vec<_> = names.iter().zip(&cents).map(line).collect();
            lines.shuffle(rng);
            if rng.random() {
                lines.insert(0, format!("Vertex{gap}Weight"));
            }
            let text = decode::text(lines.join(end).into_bytes(), None).unwrap().0;
            let expected = cents.iter().map(|cents| format!("{cents}e-2").parse().unwrap()).collect();
            assert_eq!(read(&text, &names).ok(), Some(expected), "{text}");
        }
    }

    #[test]
    fn doubtful_tables_are_refused() {
        for (text, cause) in [
            ("1;1,250\n", "line 1: the comma in \"1,250\""),
            ("1\t2,5\nb c\t1.200\n", "line 2: the point in \"1.200\""),
            ("1;3\nb c;1.200\n", "line 2: the point in \"1.200\""),
            ("1,2,5\n", "line 1: there is more than"),
            ("z,1\n1,1\nb c,1\n#d,1\n", "line 1: the graph has no vertex \"z\""),
            ("1,1\nb c\n", "line 2: a weight is a positive decimal"),
            ("3\n4\n5\n", "no line has the name"),
            ("", "no line has the name"),
        ] {
            assert!(weights(text).is_err_and(|error| error.contains(cause)), "{:?}", weights(text));
        }
    }
}
