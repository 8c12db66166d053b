//! Fields of JSON Lines, and the numbers of labels.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyTuple};
use tbfc_core::reading::{json::Field, labels::Labels};

use crate::errors::to_python;

/// The numbers of the lines that are not blank, and what they hold.
type Found<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyTuple>);

/// `wanted` maps each key to the keys that are wanted under it. `None` if a line is declined.
#[pyfunction]
pub(crate) fn json_fields<'py>(
    blocks: Vec<PyBackedBytes>,
    wanted: &Bound<'py, PyDict>,
) -> PyResult<Option<Found<'py>>> {
    let (py, mut lines) = (wanted.py(), field_of(String::new(), wanted)?);
    let blocks: Vec<&[u8]> = blocks.iter().map(AsRef::as_ref).collect();
    let Some(numbers) = py.detach(|| lines.read_lines(&blocks)) else { return Ok(None) };
    Ok(Some((numbers.into_pyarray(py), tuple_of(py, lines)?)))
}

fn field_of(key: String, wanted: &Bound<'_, PyDict>) -> PyResult<Field> {
    let children = wanted.iter().map(|(key, inner)| field_of(key.extract()?, inner.cast()?));
    Ok(Field::new(key, children.collect::<PyResult<_>>()?))
}

/// `(cell_ends, text_ends, text, children)`, with no `cell_ends` unless there are lists.
fn tuple_of(py: Python<'_>, mut field: Field) -> PyResult<Bound<'_, PyTuple>> {
    // The graph may keep these buffers.
    field.text_ends.shrink_to_fit();
    field.text.shrink_to_fit();
    let children = field.children.into_iter().map(|child| tuple_of(py, child));
    let children = children.collect::<PyResult<Vec<_>>>()?;
    let cell_ends = field.has_lists.then(|| field.cell_ends.into_pyarray(py));
    (cell_ends, field.text_ends.into_pyarray(py), field.text.into_pyarray(py), children)
        .into_pyobject(py)
}

/// The offsets and the data of an Arrow array of large strings.
type Texts<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<u8>>);

/// The distinct labels in `chunks`, each of which is `(offsets, data, ids)`. It fills the `ids`.
#[pyfunction]
pub(crate) fn number_labels<'py>(chunks: &Bound<'py, PyAny>) -> PyResult<Texts<'py>> {
    let (py, mut labels) = (chunks.py(), Labels::default());
    for chunk in chunks.try_iter()? {
        let (offsets, data, mut ids): (
            PyReadonlyArray1<i64>,
            PyReadonlyArray1<u8>,
            PyReadwriteArray1<i32>,
        ) = chunk?.extract()?;
        let (offsets, data, ids) = (offsets.as_slice()?, data.as_slice()?, ids.as_slice_mut()?);
        py.detach(|| labels.number(offsets, data, ids)).map_err(to_python)?;
    }
    Ok((labels.ends.into_pyarray(py), labels.text.into_pyarray(py)))
}
