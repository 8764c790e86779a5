//! The compiled part of the Python package, `augmatch._native`.
//!
//! It sees only numbered vertices and contiguous arrays. The Python code beside it turns what users pass into those,
//! and turns numbers back into their ids. `augmatch/_native.pyi` declares what is here.

mod dynamic;
mod errors;
mod graph;
mod matrix;
mod read;
mod settings;
mod solve;
mod verify;
mod waiting;

// Calls wait for other threads that may need the interpreter, which has only been tested with its lock.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::dynamic::Dynamic;
    #[pymodule_export]
    use crate::graph::Graph;
    #[pymodule_export]
    use crate::matrix::assign;
    #[pymodule_export]
    use crate::read::read;
    #[pymodule_export]
    use crate::solve::{Solution, solve};
    #[pymodule_export]
    use crate::verify::verify;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
