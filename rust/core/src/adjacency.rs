//! `E(u)` as the paper keeps it, and the walk from a start vertex that all its algorithms share.

use crate::priority::{Priority, Vertex};
use crate::timeline::Stamp;
use crate::{Counts, Error, Graph, Run};

/// An edge, seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub to: Vertex,
    pub stamp: Stamp,
    /// The edge's position in time order.
    pub edge: u32,
}

/// The edges that join a start and an end vertex to one middle vertex, each side in time order.
/// Every choice of one edge from each side is a wedge.
#[derive(Clone, Copy)]
pub(crate) struct Middle<'a> {
    pub vertex: Vertex,
    pub from_start: &'a [Link],
    pub to_end: &'a [Link],
}

/// Each vertex's edges, by the priority of their other end and then by time.
pub(crate) struct Adjacency {
    offsets: Vec<usize>,
    links: Vec<Link>,
}

impl Adjacency {
    pub fn new(graph: &Graph, priority: &Priority) -> Self {
        let mut offsets = vec![0];
        for &degree in &priority.degrees {
            offsets.push(offsets[offsets.len() - 1] + degree as usize);
        }
        let mut links = vec![Link::default(); 2 * graph.edge_count()];
        let mut next = offsets.clone();
        for (position, edge) in (0..).zip(graph.edges()) {
            let (upper, lower) = (priority.of[edge.upper], priority.of[edge.lower]);
            for (from, to) in [(upper, lower), (lower, upper)] {
                links[next[from as usize]] = Link { to, stamp: edge.stamp, edge: position };
                next[from as usize] += 1;
            }
        }
        for range in offsets.windows(2) {
            links[range[0]..range[1]].sort_by_key(|link| link.to);
        }
        Self { offsets, links }
    }

    /// The edges from `vertex` to each neighbour of lower priority than `start`.
    fn below(&self, vertex: Vertex, start: Vertex) -> impl Iterator<Item = &[Link]> {
        let links = &self.links[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]];
        links.chunk_by(|a, b| a.to == b.to).take_while(move |edges| edges[0].to < start)
    }
}

/// The paper's `H`, for one start vertex at a time.
///
/// The paper's `H[w]` holds the wedges themselves. Here it holds the edges that make them, and the
/// caller builds the wedges of one `w` at a time, which needs less memory and the same work.
#[derive(Default)]
pub(crate) struct Pairs<'a> {
    h: Vec<(Vertex, Middle<'a>)>,
    middles: Vec<Middle<'a>>,
}

impl<'a> Pairs<'a> {
    /// Visits each end vertex with two or more middles that pass `keep`, all by ascending priority.
    pub fn visit(
        &mut self,
        adjacency: &'a Adjacency,
        start: Vertex,
        keep: impl Fn(&Middle) -> bool,
        mut visit: impl FnMut(&mut [Middle<'a>]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.h.clear();
        for from_start in adjacency.below(start, start) {
            let vertex = from_start[0].to;
            for to_end in adjacency.below(vertex, start) {
                let middle = Middle { vertex, from_start, to_end };
                if keep(&middle) {
                    self.h.push((to_end[0].to, middle));
                }
            }
        }
        self.h.sort_unstable_by_key(|(end, middle)| (*end, middle.vertex));
        for h_w in self.h.chunk_by(|a, b| a.0 == b.0).filter(|h_w| h_w.len() > 1) {
            self.middles.clear();
            self.middles.extend(h_w.iter().map(|&(_, middle)| middle));
            visit(&mut self.middles)?;
        }
        Ok(())
    }
}

/// The outer loops of TBC and TBC+: sums a count over every pair of a start and an end vertex.
pub(crate) fn sum_over_pairs<C: FnMut(&[Middle]) -> Result<Counts, Error>>(
    graph: &Graph,
    run: &Run,
    keep: impl Fn(&Middle) -> bool + Sync,
    new_counter: impl Fn() -> C + Sync,
) -> Result<Counts, Error> {
    let priority = Priority::new(graph);
    let adjacency = &Adjacency::new(graph, &priority);
    let keep = &keep;
    run.sum_over_starts(graph, &priority, || {
        let (mut count_pair, mut pairs) = (new_counter(), Pairs::default());
        move |start| {
            let mut counts = Counts::default();
            pairs.visit(adjacency, start, keep, |middles| {
                counts += count_pair(middles)?;
                Ok(())
            })?;
            Ok(counts)
        }
    })
}
