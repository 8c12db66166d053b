//! Fields of JSON Lines and of delimited text, the numbers of labels, and the orders of times.

use std::mem;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyTuple};
use tbfc_core::reading::{
    digits,
    fields::{self, Fields},
    integers::Integers,
    json::Field,
    labels::Labels,
    orders,
};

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

#[pyfunction]
pub(crate) fn count_lines(data: &[u8]) -> usize {
    fields::count_lines(data)
}

/// The columns at the `wanted` positions, each of which says whether it holds integers. Those come
/// as an array, and text as `(offsets, data)`. `None` if the lines are declined.
#[pyfunction]
pub(crate) fn delimited_fields<'py>(
    py: Python<'py>,
    data: &[u8],
    delimiter: u8,
    width: usize,
    wanted: Vec<(usize, bool)>,
) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
    enum Column {
        Integers(Vec<i64>),
        Texts((Vec<i32>, Vec<u8>)),
    }
    let columns: Option<Vec<Column>> = py.detach(|| {
        let fields = Fields::of(data, delimiter, width)?;
        let column = |(at, is_integer)| match is_integer {
            true => fields.integers(at).map(Column::Integers),
            false => fields.texts(at).map(Column::Texts),
        };
        wanted.into_iter().map(column).collect()
    });
    let converted = |column| match column {
        Column::Integers(numbers) => Ok(numbers.into_pyarray(py).into_any()),
        Column::Texts((offsets, text)) => {
            Ok((offsets.into_pyarray(py), text.into_pyarray(py)).into_pyobject(py)?.into_any())
        }
    };
    columns.map(|columns| columns.into_iter().map(converted).collect()).transpose()
}

/// Fills `numbers` from the texts, and returns whether each text is just as its number prints.
#[pyfunction]
pub(crate) fn numbers_of_digits(
    py: Python<'_>,
    offsets: PyReadonlyArray1<i64>,
    data: PyReadonlyArray1<u8>,
    mut numbers: PyReadwriteArray1<i64>,
) -> PyResult<bool> {
    let (offsets, data, numbers) = (offsets.as_slice()?, data.as_slice()?, numbers.as_slice_mut()?);
    Ok(py.detach(|| digits::numbers_of(offsets, data, numbers)))
}

/// Moves the distinct `ticks` to the front, fills `orders`, and returns how many are distinct.
#[pyfunction]
pub(crate) fn keep_distinct(
    py: Python<'_>,
    mut ticks: PyReadwriteArray1<i64>,
    mut orders: PyReadwriteArray1<i32>,
) -> PyResult<usize> {
    let (ticks, orders) = (ticks.as_slice_mut()?, orders.as_slice_mut()?);
    Ok(py.detach(|| orders::keep_distinct(ticks, orders)))
}

/// Numbers labels in order of first appearance: either texts or integers, a part at a time.
#[pyclass]
#[derive(Default)]
pub(crate) struct Numbering {
    texts: Labels,
    integers: Integers,
}

#[pymethods]
impl Numbering {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_texts(
        &mut self,
        py: Python<'_>,
        offsets: PyReadonlyArray1<i64>,
        data: PyReadonlyArray1<u8>,
        mut ids: PyReadwriteArray1<i32>,
    ) -> PyResult<()> {
        let (offsets, data, ids) = (offsets.as_slice()?, data.as_slice()?, ids.as_slice_mut()?);
        py.detach(|| self.texts.number(offsets, data, ids)).map_err(to_python)
    }

    fn add_integers(
        &mut self,
        py: Python<'_>,
        values: PyReadonlyArray1<i64>,
        mut ids: PyReadwriteArray1<i32>,
    ) -> PyResult<()> {
        let (values, ids) = (values.as_slice()?, ids.as_slice_mut()?);
        py.detach(|| self.integers.number(values, ids)).map_err(to_python)
    }

    /// The distinct texts, which it then forgets.
    fn take_texts<'py>(&mut self, py: Python<'py>) -> Texts<'py> {
        let Labels { ends, text, .. } = mem::take(&mut self.texts);
        (ends.into_pyarray(py), text.into_pyarray(py))
    }

    /// The distinct integers, which it then forgets.
    fn take_integers<'py>(&mut self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        let mut values = mem::take(&mut self.integers).values;
        values.shrink_to_fit();
        values.into_pyarray(py)
    }
}
