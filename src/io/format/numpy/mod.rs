//! NumPy's `.npy` and `.npz` files, and SciPy's sparse matrices, which are `.npz` files too.

mod array;
mod cells;
mod open;
mod sparse;

pub use cells::NumpyMatrix;
pub use open::{NumpyContent, open};
