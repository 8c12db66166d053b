//! Counts by edge, as columns.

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
    /// The rest of each row, once any has some.
    rest: Vec<[u128; COLUMNS]>,
}

fn with_total(counts: Counts) -> [u128; COLUMNS] {
    std::array::from_fn(|column| counts.0.get(column).copied().unwrap_or_else(|| counts.total()))
}

impl Table<'_> {
    #[inline(always)]
    fn add(&mut self, row: usize, counts: Counts) {
        let new = with_total(counts);
        if new[COLUMNS - 1] + u128::from(self.columns[COLUMNS - 1][row]) > i64::MAX as u128 {
            return self.add_to_rest(row, new);
        }
        self.columns.iter_mut().zip(new).for_each(|(column, count)| column[row] += count as u64);
    }

    #[cold]
    fn add_to_rest(&mut self, row: usize, new: [u128; COLUMNS]) {
        if self.rest.is_empty() {
            memory::claim(self.columns[0].len() * size_of_val(&new));
            self.rest = vec![[0; COLUMNS]; self.columns[0].len()];
        }
        self.rest[row].iter_mut().zip(new).for_each(|(sum, count)| *sum += count);
    }

    /// A whole column, with the low word and then the high word of each count.
    fn wide_column(&self, py: Python<'_>, column: usize) -> PyResult<Vec<u64>> {
        let count = |row: usize| u128::from(self.columns[column][row]) + self.rest[row][column];
        let word = |at: usize| Ok((count(at / 2) >> (at as u32 % 2 * u64::BITS)) as u64);
        collect(py, (0..2 * self.rest.len()).map(word))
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
    let mut table = Table { columns, rest: Vec::new() };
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
