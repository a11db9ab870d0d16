//! Models.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::error::OrRaise;

#[pyclass(frozen, module = "duanci._native")]
pub struct Model(pub duanci::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn builtin() -> PyResult<Self> {
        duanci::Model::builtin().map(Self).or_raise()
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, mmap: bool) -> PyResult<Self> {
        py.detach(|| if mmap { duanci::Model::open(path) } else { duanci::Model::read(path) }).map(Self).or_raise()
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| duanci::Model::from_bytes(bytes)).map(Self).or_raise()
    }

    fn to_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).or_raise()
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        py.detach(|| self.0.verify()).or_raise()
    }

    #[getter]
    fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }
}
