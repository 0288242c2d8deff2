//! `wildsets._core`: the library, with vertices as positions. The Python files beside it make it pleasant.
#![cfg(feature = "extension")]

mod answers;
mod best;
mod errors;
mod files;
mod graph;
mod plan;
mod settings;
mod shapes;
mod stream;
mod table;
mod worker;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::answers::{by_size, by_vertex, count, count_row, estimate, rows, sample, sets};
    #[pymodule_export]
    use crate::best::{find, read_scores};
    #[pymodule_export]
    use crate::errors::HeadError;
    #[pymodule_export]
    use crate::files::{merge, report, save_rows};
    #[pymodule_export]
    use crate::graph::{Graph, Reader};
    #[pymodule_export]
    use crate::plan::Plan;
    #[pymodule_export]
    use crate::settings::Settings;
    #[pymodule_export]
    use crate::shapes::{by_orbit, by_shape};
    #[pymodule_export]
    use crate::stream::Stream;
    #[pymodule_export]
    use crate::table::{are_ties, read_table};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
