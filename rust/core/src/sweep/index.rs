//! The sweep's view of the graph: two lists for each vertex, both in time order.

use crate::Graph;
use crate::priority::{Priority, Vertex};
use crate::timeline::Stamp;

/// An edge in the list of a middle vertex.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub neighbour: Vertex,
    pub stamp: Stamp,
}

/// An edge in the list of its end of higher priority.
#[derive(Clone, Copy, Default)]
pub(super) struct Descent {
    pub middle: Vertex,
    /// Where the same edge stands in the middle's list, so that no window has to be searched for.
    pub entry: u32,
}

pub(super) struct Index {
    /// Every vertex's edges, with a [`Stamp::NEVER`] before and after each list.
    pub entries: Vec<Entry>,
    descents: Vec<Descent>,
    descent_offsets: Vec<u32>,
}

impl Index {
    pub fn new(graph: &Graph, priority: &Priority) -> Self {
        let ends = |upper: usize, lower: usize| {
            let (a, b) = (priority.of[upper], priority.of[lower]);
            (a.max(b), a.min(b))
        };
        let mut descent_offsets = vec![0u32; graph.vertex_count + 1];
        for edge in graph.edges() {
            descent_offsets[ends(edge.upper, edge.lower).0 as usize + 1] += 1;
        }
        let mut cursors = Vec::with_capacity(graph.vertex_count);
        let mut entry_count = 1;
        for (vertex, degree) in priority.degrees.iter().enumerate() {
            cursors.push(Cursor { entry: entry_count, descent: descent_offsets[vertex] });
            descent_offsets[vertex + 1] += descent_offsets[vertex];
            entry_count += degree + 1;
        }

        let mut entries = vec![Entry { neighbour: 0, stamp: Stamp::NEVER }; entry_count as usize];
        let mut descents = vec![Descent::default(); graph.edge_count()];
        for edge in graph.edges() {
            let (high, low) = ends(edge.upper, edge.lower);
            let at_low = &mut cursors[low as usize];
            let entry = at_low.entry;
            at_low.entry += 1;
            entries[entry as usize] = Entry { neighbour: high, stamp: edge.stamp };
            let at_high = &mut cursors[high as usize];
            entries[at_high.entry as usize] = Entry { neighbour: low, stamp: edge.stamp };
            descents[at_high.descent as usize] = Descent { middle: low, entry };
            at_high.entry += 1;
            at_high.descent += 1;
        }
        Self { entries, descents, descent_offsets }
    }

    /// The edges from `start` to vertices of lower priority.
    pub fn descents(&self, start: Vertex) -> &[Descent] {
        let offsets = &self.descent_offsets[start as usize..];
        &self.descents[offsets[0] as usize..offsets[1] as usize]
    }
}

/// Where a vertex's next edge goes.
struct Cursor {
    entry: u32,
    descent: u32,
}
