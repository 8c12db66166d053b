//! Fields of JSON Lines.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use tbfc_core::json::Field;

/// The numbers of the lines that are not blank, and what they hold.
type Found<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyTuple>);

/// `wanted` maps each key to the keys that are wanted under it. `None` if `data` is declined.
#[pyfunction]
pub(crate) fn json_fields<'py>(
    data: &[u8],
    wanted: &Bound<'py, PyDict>,
) -> PyResult<Option<Found<'py>>> {
    let (py, mut lines) = (wanted.py(), field_of(String::new(), wanted)?);
    let Some(numbers) = py.detach(|| lines.read_lines(data)) else { return Ok(None) };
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
