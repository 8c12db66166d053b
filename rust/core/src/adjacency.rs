//! `E(u)` as the paper keeps it, and the walk from a start vertex that all its algorithms share.

use crate::priority::{Priority, Vertex};
use crate::run::{Meter, memory};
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

impl Middle<'_> {
    /// How many wedges there are, of any length.
    pub fn wedges(&self) -> usize {
        self.from_start.len() * self.to_end.len()
    }
}

/// Each vertex's edges, by the priority of their other end and then by time.
pub(crate) struct Adjacency {
    offsets: Vec<usize>,
    links: Vec<Link>,
}

impl Adjacency {
    pub fn new(graph: &Graph, priority: &Priority, run: &Run) -> Result<Self, Error> {
        let size = 2 * graph.edge_count();
        memory::ensure(size * size_of::<Link>() + 2 * graph.vertex_count * size_of::<usize>())?;
        let mut offsets = Vec::with_capacity(graph.vertex_count + 1);
        offsets.push(0);
        for &degree in &priority.degrees {
            offsets.push(offsets[offsets.len() - 1] + degree as usize);
        }
        let mut links = run.filled(Link::default(), size)?;
        let mut next = offsets.clone();
        for (position, edge) in (0..).zip(graph.edges()) {
            run.check()?;
            let (upper, lower) = (priority.of[edge.upper], priority.of[edge.lower]);
            for (from, to) in [(upper, lower), (lower, upper)] {
                links[next[from as usize]] = Link { to, stamp: edge.stamp, edge: position };
                next[from as usize] += 1;
            }
        }
        for range in offsets.windows(2) {
            run.check()?;
            run.sort_by_key(&mut links[range[0]..range[1]], |link| link.to)?;
        }
        Ok(Self { offsets, links })
    }

    fn links(&self, vertex: Vertex) -> &[Link] {
        &self.links[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]]
    }

    /// The edges from `vertex` to each neighbour of lower priority than `start`.
    fn below(&self, vertex: Vertex, start: Vertex) -> impl Iterator<Item = &[Link]> {
        let groups = self.links(vertex).chunk_by(|a, b| a.to == b.to);
        groups.take_while(move |edges| edges[0].to < start)
    }

    /// Each vertex's share of all wedges, as their start. Empty unless `run` is measured.
    pub fn portions(&self, run: &Run) -> Result<Vec<f64>, Error> {
        let vertices = if run.is_measured() { self.offsets.len() - 1 } else { 0 };
        let mut portions = run.filled(0.0, vertices)?;
        for middle in 0..vertices as Vertex {
            // An edge to a start makes a wedge with each edge to a lower vertex.
            let mut lower = 0;
            for edges in self.links(middle).chunk_by(|a, b| a.to == b.to) {
                run.check()?;
                if edges[0].to > middle {
                    portions[edges[0].to as usize] += (edges.len() * lower) as f64;
                }
                lower += edges.len();
            }
        }
        let all = portions.iter().sum::<f64>().max(1.0);
        portions.iter_mut().for_each(|wedges| *wedges /= all);
        Ok(portions)
    }
}

/// The paper's `H`, for one start vertex at a time.
///
/// The paper's `H[w]` holds the wedges themselves. Here it holds the edges that make them, and the
/// caller builds the wedges of one `w` at a time, which needs less memory and the same work.
pub(crate) struct Pairs<'a> {
    adjacency: &'a Adjacency,
    run: &'a Run,
    meter: Meter<'a>,
    h: Vec<(Vertex, Middle<'a>)>,
    middles: Vec<Middle<'a>>,
}

impl<'a> Pairs<'a> {
    pub fn new(adjacency: &'a Adjacency, run: &'a Run) -> Self {
        Self { adjacency, run, meter: Meter::new(run), h: Vec::new(), middles: Vec::new() }
    }

    /// Visits each end vertex with two or more middles that pass `keep`, all by ascending priority.
    ///
    /// Each is a piece on the meter. They share the start's `portion` of the run by their wedges.
    pub fn visit(
        &mut self,
        start: Vertex,
        portion: f64,
        keep: impl Fn(&Middle) -> bool,
        mut visit: impl FnMut(&mut [Middle<'a>], &mut Meter) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { adjacency, run, meter, h, middles } = self;
        h.clear();
        for from_start in adjacency.below(start, start) {
            let vertex = from_start[0].to;
            for to_end in adjacency.below(vertex, start) {
                run.check()?;
                let middle = Middle { vertex, from_start, to_end };
                if keep(&middle) {
                    memory::make_room(h, 1);
                    h.push((to_end[0].to, middle));
                }
            }
        }
        run.sort_unstable_by_key(h, |(end, middle)| (*end, middle.vertex))?;
        let pairs = h.chunk_by(|a, b| a.0 == b.0).filter(|h_w| h_w.len() > 1);
        let wedges = |h_w: &[(Vertex, Middle)]| h_w.iter().map(|(_, m)| m.wedges()).sum::<usize>();
        let all: usize = if portion > 0.0 { pairs.clone().map(wedges).sum() } else { 0 };
        if all == 0 {
            meter.begin(portion);
        }
        for h_w in pairs {
            run.check()?;
            if all > 0 {
                meter.begin(portion * wedges(h_w) as f64 / all as f64);
            }
            middles.clear();
            memory::make_room(middles, h_w.len());
            middles.extend(h_w.iter().map(|&(_, middle)| middle));
            visit(middles, meter)?;
        }
        Ok(())
    }
}

/// The outer loops of TBC and TBC+: sums a count over every pair of a start and an end vertex.
pub(crate) fn sum_over_pairs<C: FnMut(&[Middle], &mut Meter) -> Result<Counts, Error>>(
    graph: &Graph,
    run: &Run,
    keep: impl Fn(&Middle) -> bool + Sync,
    new_counter: impl Fn() -> C + Sync,
) -> Result<Counts, Error> {
    let priority = Priority::new(graph, run)?;
    let adjacency = &Adjacency::new(graph, &priority, run)?;
    let (keep, portions) = (&keep, &adjacency.portions(run)?);
    run.sum_over_starts(graph, &priority, || {
        let (mut count_pair, mut pairs) = (new_counter(), Pairs::new(adjacency, run));
        move |start| {
            let mut counts = Counts::default();
            let portion = portions.get(start as usize).copied().unwrap_or(0.0);
            pairs.visit(start, portion, keep, |middles, meter| {
                counts += count_pair(middles, meter)?;
                Ok(())
            })?;
            Ok(counts)
        }
    })
}
