//! Counts by edge, as columns.

use std::collections::HashMap;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PySlice;
use tbfc_core::Counts;
use tbfc_core::runtime::memory;
use tbfc_core::sweep::{self, Role};

use crate::arguments::{GraphColumns, Switches, Threads, new_run};
use crate::errors::to_python;
use crate::interrupts::{Report, collect};

/// The six types and their total.
const COLUMNS: usize = 7;

struct Table<'a> {
    /// As much of each row as keeps its total within 63 bits.
    columns: [&'a mut [u64]; COLUMNS],
    /// The rest, for the few rows that have any.
    rest: HashMap<usize, Counts>,
}

fn with_total(counts: Counts) -> [u128; COLUMNS] {
    std::array::from_fn(|column| counts.0.get(column).copied().unwrap_or_else(|| counts.total()))
}

impl Table<'_> {
    #[inline(always)]
    fn add(&mut self, row: usize, counts: Counts) {
        let new = with_total(counts);
        if new[COLUMNS - 1] + u128::from(self.columns[COLUMNS - 1][row]) > i64::MAX as u128 {
            return *self.rest.entry(row).or_default() += counts;
        }
        self.columns.iter_mut().zip(new).for_each(|(column, count)| column[row] += count as u64);
    }

    /// A whole column, with the low word and then the high word of each count.
    fn wide_column(&self, py: Python<'_>, column: usize) -> PyResult<Vec<u64>> {
        let low = &self.columns[column];
        let words =
            (0..2 * low.len()).map(|word| Ok(if word % 2 == 0 { low[word / 2] } else { 0 }));
        let mut words = collect(py, words)?;
        for (&row, &rest) in &self.rest {
            let count = u128::from(low[row]) + with_total(rest)[column];
            (words[2 * row], words[2 * row + 1]) = (count as u64, (count >> u64::BITS) as u64);
        }
        Ok(words)
    }
}

/// Each edge's counts, in the row of its position or else of its entry in `places`. As in the other
/// tables, a count takes one word if all fit in 63 bits, and otherwise two.
#[pyfunction]
pub(crate) fn by_edge<'py>(
    py: Python<'py>,
    graph: GraphColumns<'py>,
    role: &str,
    places: Option<PyReadonlyArray1<'py, i32>>,
    threads: Threads,
    report: Report,
    switches: Option<Switches>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let role = match role {
        "any" => Role::Any,
        "first" => Role::First,
        "last" => Role::Last,
        _ => return Err(PyValueError::new_err("unknown role")),
    };
    let (len, places) = (graph.2.as_slice()?.len(), places.as_ref().map(|all| all.as_slice()));
    let places = places.transpose()?;
    let is_valid =
        |all: &[i32]| all.iter().fold(all.len() == len, |ok, &at| ok & ((at as usize) < len));
    if !places.is_none_or(is_valid) {
        return Err(PyValueError::new_err("each edge must have a place"));
    }
    // One block from NumPy, which asks for huge pages: small ones take longer than a sparse count.
    memory::ensure(COLUMNS * len * size_of::<u64>()).map_err(to_python)?;
    let block = PyArray1::<u64>::zeros(py, COLUMNS * len, false);
    let mut words = block.readwrite();
    let mut columns = words.as_slice_mut()?.chunks_mut(len.max(1));
    let columns = std::array::from_fn(|_| columns.next().unwrap_or_default());
    let mut table = Table { columns, rest: HashMap::new() };
    graph.run(new_run(threads, switches)?, report, |graph, run| {
        sweep::by_edge(graph, run, role, |edge, counts| {
            table.add(places.map_or(edge, |places| places[edge] as usize), counts);
        })
    })?;
    let column = |at: usize| match table.rest.is_empty() {
        true => block.get_item(PySlice::new(py, (at * len) as isize, ((at + 1) * len) as isize, 1)),
        false => Ok(table.wide_column(py, at)?.into_pyarray(py).into_any()),
    };
    (0..COLUMNS).map(column).collect()
}
