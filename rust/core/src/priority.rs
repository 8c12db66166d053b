//! Vertex priority: more edges first, then the larger id.

use crate::run::memory;
use crate::{Error, Graph, Run};

/// A vertex, named by its priority: 0 is the lowest.
pub(crate) type Vertex = u32;

/// The vertices of both layers, renumbered by priority.
#[derive(Default)]
pub(crate) struct Priority {
    /// The priority of each id.
    pub of: Vec<Vertex>,
    /// The degree of each [`Vertex`].
    pub degrees: Vec<u32>,
    /// Whether each [`Vertex`] is in the lower layer.
    pub in_lower_layer: Vec<bool>,
}

impl Priority {
    pub fn new(graph: &Graph, run: &Run) -> Result<Self, Error> {
        Self::with_top(graph, None, run)
    }

    /// Ranks the id `top` above all others, so that it is the start of all its butterflies.
    pub fn with_top(graph: &Graph, top: Option<usize>, run: &Run) -> Result<Self, Error> {
        memory::ensure(graph.vertex_count * (4 * size_of::<u32>() + size_of::<bool>()))?;
        let mut degrees = vec![0u32; graph.vertex_count];
        for edge in graph.edges() {
            run.check()?;
            degrees[edge.upper] += 1;
            degrees[edge.lower] += 1;
        }
        let mut ids: Vec<u32> = (0..degrees.len() as u32).collect();
        run.sort_by_key(&mut ids, |&id| degrees[id as usize])?;
        if let Some(top) = top {
            ids.retain(|&id| id as usize != top);
            ids.push(top as u32);
        }
        let mut of = vec![0; ids.len()];
        for (priority, &id) in ids.iter().enumerate() {
            of[id as usize] = priority as Vertex;
        }
        run.check()?;
        Ok(Self {
            of,
            degrees: ids.iter().map(|&id| degrees[id as usize]).collect(),
            in_lower_layer: ids.iter().map(|&id| id as usize >= graph.upper_count).collect(),
        })
    }
}
