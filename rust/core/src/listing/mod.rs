//! Listing the butterflies themselves, a batch at a time.
//!
//! The algorithms are plain loops that push into an `Output`. A [`Listing`] runs one on a thread
//! of its own and holds it still between batches.

mod output;
mod producer;

pub use self::output::Batch;
pub(crate) use self::output::Output;
pub use self::producer::{Listing, Next};
use crate::adjacency::{Adjacency, Middle, Pairs};
use crate::priority::{Priority, Vertex};
use crate::run::Meter;
use crate::sweep::SimdLevel;
use crate::{Error, Graph, Order, Run, sweep, tbe, tbe_plus};

/// The caller's name for an edge.
pub type Row = i32;

/// A way to list. Each has an order of its own, which is that of the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// The paper's TBE.
    Tbe,
    /// The paper's TBE+.
    TbePlus,
    /// Our own method.
    Sweep,
}

/// Which butterflies to list.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    /// Whether each type is wanted.
    pub types: [bool; 6],
    /// An upper vertex that each must have.
    pub upper: Option<u32>,
    /// A lower vertex that each must have.
    pub lower: Option<u32>,
}

/// All that a listing needs. It owns the columns of its [`Graph`], since it outlives the call.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the columns are described at `Graph::new`")]
pub struct Request {
    pub upper: Vec<u32>,
    pub lower: Vec<u32>,
    pub order: Vec<Order>,
    pub reach: Vec<Order>,
    /// What to call each edge in the output.
    pub rows: Vec<Row>,
    pub selection: Selection,
    pub algorithm: Algorithm,
    /// The size of the first batch. Each later one is twice as large, up to `batch_size`.
    pub first_batch_size: usize,
    pub batch_size: usize,
    /// The most butterflies in all.
    pub limit: u64,
    pub simd: SimdLevel,
}

impl Request {
    fn list(&self, run: &Run, output: &mut Output) -> Result<(), Error> {
        let graph = &Graph::new(&self.upper, &self.lower, &self.order, &self.reach)?;
        let search = Search::new(graph, self, run)?;
        match self.algorithm {
            Algorithm::Tbe => tbe::list(&search, output),
            Algorithm::TbePlus => tbe_plus::list(&search, output),
            Algorithm::Sweep => sweep::list(&search, output),
        }
    }
}

/// A selection, in the terms of the algorithms.
pub(crate) struct Search<'a> {
    pub graph: &'a Graph<'a>,
    pub rows: &'a [Row],
    pub priority: Priority,
    pub types: [bool; 6],
    /// A selected vertex has the top priority, and is the only start.
    only_top: bool,
    /// A second selected vertex, which must be one of the two middles.
    pub via: Option<Vertex>,
    pub simd: SimdLevel,
    pub run: &'a Run,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, request: &'a Request, run: &'a Run) -> Result<Self, Error> {
        let Request { ref rows, selection: Selection { types, upper, lower }, simd, .. } = *request;
        let upper = upper.map(|id| id as usize);
        let lower = lower.map(|id| graph.upper_count + id as usize);
        if upper >= Some(graph.upper_count) || lower >= Some(graph.vertex_count) {
            return Err(Error::Invalid("a selected vertex is not in the graph"));
        }
        if rows.len() != graph.edge_count() {
            return Err(Error::Invalid("the columns differ in length"));
        }
        let top = upper.or(lower);
        let priority = Priority::with_top(graph, top, run)?;
        let via = upper.and(lower).map(|id| priority.of[id]);
        Ok(Self { graph, rows, priority, types, only_top: top.is_some(), via, simd, run })
    }

    /// The start vertices, hubs first, each with its layer: 0 for upper and 1 for lower.
    pub fn starts(&self) -> impl Iterator<Item = (Vertex, usize)> {
        let all = self.priority.in_lower_layer.iter().enumerate().rev();
        let starts = all.take(if self.only_top { 1 } else { usize::MAX });
        starts.map(|(start, &lower)| (start as Vertex, usize::from(lower)))
    }

    /// The portion of the run that `start` is, given those that all starts would be.
    pub fn portion(&self, start: Vertex, portions: &[f64]) -> f64 {
        portions.get(start as usize).map_or(0.0, |&own| if self.only_top { 1.0 } else { own })
    }

    /// The outer loops of TBE and TBE+: visits the middles of each pair, with its layer. If there
    /// is a `via`, it comes first, and pairs without it are left out.
    pub fn for_each_pair(
        &self,
        keep: impl Fn(&Middle) -> bool,
        mut visit: impl FnMut(&[Middle], usize, &mut Meter) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let adjacency = Adjacency::new(self.graph, &self.priority, self.run)?;
        let portions = adjacency.portions(self.run)?;
        let mut pairs = Pairs::new(&adjacency, self.run);
        for (start, layer) in self.starts() {
            self.run.check()?;
            pairs.visit(start, self.portion(start, &portions), &keep, |middles, meter| {
                if let Some(via) = self.via {
                    match middles.iter().position(|middle| middle.vertex == via) {
                        Some(at) => middles[..=at].rotate_right(1),
                        None => return Ok(()),
                    }
                }
                visit(middles, layer, meter)
            })?;
        }
        Ok(())
    }

    pub fn rows_of(&self, edges: [u32; 4]) -> [Row; 4] {
        edges.map(|edge| self.rows[edge as usize])
    }
}
