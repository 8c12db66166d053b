//! Links and their evidence. `tbfc._api.backend.Backend` says what each function does.

use std::num::NonZeroUsize;

use num_bigint::{BigInt, BigUint};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use tbfc_core::links::{self, Link, Tick, Times, Wanted};
use tbfc_core::runtime::{checkpoint, memory};
use tbfc_core::{Error, Graph, Run};

use crate::arguments::{GraphColumns, Switches, Threads, new_run};
use crate::interrupts::{Report, collect};

#[pyfunction]
pub(crate) fn tally_links(
    graph: GraphColumns,
    min_items: NonZeroUsize,
    bounds: Vec<u32>,
    seeds: Vec<u64>,
    threads: Threads,
    report: Report,
    switches: Option<Switches>,
) -> PyResult<[Vec<u64>; 2]> {
    graph.run(new_run(threads, switches)?, report, |graph, run| {
        links::tally(graph, run, min_items.get(), &bounds, &seeds)
    })
}

/// `tbfc._api.backend.LinkSearch`.
#[derive(FromPyObject)]
pub(crate) struct Search {
    scale: BigUint,
    lag: f64,
    bounds: Vec<u32>,
    min_items: NonZeroUsize,
    min_surprise: usize,
    top: Option<NonZeroUsize>,
}

type Columns<T> = Vec<Vec<T>>;
type Arrays<'py, T> = Vec<Bound<'py, PyArray1<T>>>;

/// The whole numbers of `tbfc._api.backend.LinkColumns`, and then its floats. `ticks` holds 64-bit
/// integers, or Python's own.
#[pyfunction]
pub(crate) fn best_links<'py>(
    graph: GraphColumns<'py>,
    ticks: Bound<'py, PyAny>,
    search: Search,
    threads: Threads,
    report: Report,
    switches: Option<Switches>,
) -> PyResult<(Arrays<'py, u32>, Arrays<'py, f64>)> {
    let (py, run) = (ticks.py(), new_run(threads, switches)?);
    let (whole, floats) = if let Ok(narrow) = ticks.extract::<PyReadonlyArray1<i64>>() {
        let ticks = narrow.as_slice()?;
        graph.run(run, report, |graph, run| link_columns(graph, run, ticks, &search))?
    } else {
        let wide = (0..ticks.len()?).map(|order| ticks.get_item(order)?.extract::<BigInt>());
        let ticks = collect(py, wide)?;
        graph.run(run, report, |graph, run| link_columns(graph, run, &ticks, &search))?
    };
    let whole = whole.into_iter().map(|column| column.into_pyarray(py)).collect();
    Ok((whole, floats.into_iter().map(|column| column.into_pyarray(py)).collect()))
}

fn link_columns<T: Tick>(
    graph: &Graph,
    run: &Run,
    ticks: &[T],
    search: &Search,
) -> Result<(Columns<u32>, Columns<f64>), Error> {
    let &Search { ref scale, lag, ref bounds, min_items, min_surprise, top } = search;
    let wanted = Wanted { min_items: min_items.get(), min_surprise, top };
    let links = links::best_links(graph, run, &Times { ticks, scale, lag }, bounds, wanted)?;
    let whole =
        |l: &Link| [l.first, l.second, l.items, l.led, l.followed, l.start, l.end, l.surprise];
    run.execute(|| (columns(&links, whole), columns(&links, |link| [link.lag, link.score])))
}

fn columns<T, const N: usize>(links: &[Link], row: impl Fn(&Link) -> [T; N]) -> Columns<T> {
    memory::claim(links.len() * size_of::<[T; N]>());
    let mut columns: Columns<T> = (0..N).map(|_| Vec::with_capacity(links.len())).collect();
    for link in links {
        checkpoint(1);
        columns.iter_mut().zip(row(link)).for_each(|(column, value)| column.push(value));
    }
    columns
}

#[pyfunction]
pub(crate) fn evidence<'py>(
    py: Python<'py>,
    graph: GraphColumns<'py>,
    groups: PyReadonlyArray1<'py, i32>,
    threads: Threads,
    report: Report,
    switches: Option<Switches>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let (groups, run) = (groups.as_slice()?, new_run(threads, switches)?);
    Ok(graph.run(run, report, |graph, run| links::evidence(graph, run, groups))?.into_pyarray(py))
}
