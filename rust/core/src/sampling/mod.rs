//! Random paths of three edges, and the butterflies that close them: what `estimate` samples.
//!
//! `tbfc.reference.sampling` specifies the draws, and says why they are unbiased and bounded.

mod lists;
mod pairs;
mod search;
mod windows;

use self::lists::{Link, Lists};
use self::pairs::Pairs;
use self::search::partition_point;
use self::windows::Windows;
use crate::model::{Graph, LOWER, UPPER};
use crate::runtime::parallel::{self, Merge};
use crate::runtime::random::splitmix64;
use crate::runtime::{Error, Run, STEPS_PER_CHECK, buffers, checkpoint, memory};

/// A value of 1 in [`Sums`].
const ONE: u128 = 1 << 52;

/// As many as the squares of [`Sums`] have room for.
const MAX_DRAWS: usize = 1 << 23;

/// About a millisecond's work.
const DRAWS_PER_TASK: usize = 1024;

/// What a [`Sampler`] takes while it is built.
const BYTES_PER_EDGE: usize = 68;
const BYTES_PER_VERTEX: usize = 20;

/// How many edges [`Sampler::hits`] looks at.
const PROBES: usize = 1024;

/// For each type and then for the total, the sum of some draws' values and that of their squares.
pub type Sums = [[u128; 7]; 2];

impl Merge for Sums {
    fn merge(&mut self, other: Self) {
        self.as_flattened_mut().iter_mut().zip(other.as_flattened()).for_each(|(sum, x)| *sum += x);
    }
}

/// A graph, indexed for drawing paths.
///
/// ```
/// use tbfc_core::{Graph, Run, sampling::Sampler};
///
/// // The one path of this graph is closed by one edge, so each draw is worth 1, or `2^52`.
/// let run = Run::new(None);
/// let graph = Graph::new(&[0, 1, 0, 1], &[0, 0, 1, 1], &[0, 1, 2, 3], &[3; 4]).unwrap();
/// let sampler = Sampler::new(&graph, &run).unwrap();
/// let [sums, _squares] = sampler.draw(7, 10, &run).unwrap();
/// assert_eq!((sampler.weight(), sums[0]), (1.0, 10 << 52));
/// ```
pub struct Sampler {
    /// By layer and position.
    ends: [Vec<u32>; 2],
    windows: Windows,
    /// By layer.
    lists: [Lists; 2],
    pairs: Pairs,
    /// For each edge, the weight of the paths around it and the edges before it.
    cumulative: Vec<f64>,
}

impl Sampler {
    /// Takes time and memory in proportion to the edges, in five passes of about one length.
    pub fn new(graph: &Graph, run: &Run) -> Result<Self, Error> {
        memory::ensure(
            graph.edge_count() * BYTES_PER_EDGE + graph.vertex_count * BYTES_PER_VERTEX,
        )?;
        run.execute(|| Self::build(graph, run))
    }

    fn build(graph: &Graph, run: &Run) -> Self {
        let (ends, threads) = (graph.ends(), run.threads_for(graph.edge_count()));
        let end_pass = || run.progress.advance(0.2);
        let ((mut upper, windows), (by_pair, mut lower)) = parallel::join(
            threads,
            || {
                let upper = Lists::by_time(ends[UPPER], ends[LOWER]);
                end_pass();
                (upper, Windows::new(graph))
            },
            || {
                let lower = Lists::by_time(ends[LOWER], ends[UPPER]);
                end_pass();
                (lower.transposed(ends[UPPER]), lower)
            },
        );
        end_pass();
        let (pairs, repeats) = Pairs::new(by_pair, graph, &windows);
        end_pass();
        let (cumulative, ends) = parallel::join(
            threads,
            || cumulative_weights(ends, &windows, &pairs.weights, &repeats),
            || {
                upper.weigh(&pairs.weights[LOWER]);
                lower.weigh(&pairs.weights[UPPER]);
                ends.map(<[u32]>::to_vec)
            },
        );
        Self { ends, windows, lists: [upper, lower], pairs, cumulative }
    }

    /// The weight of all paths. A type's count is this times its mean value.
    pub fn weight(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or(0.0)
    }

    /// Roughly how many edges the sweep would gather.
    pub fn hits(&self) -> u64 {
        let step = self.cumulative.len().div_ceil(PROBES).max(1);
        let probe = |edge: usize| {
            let (ends, window) = (self.ends_of(edge), self.windows.of(edge));
            let [upper, lower] =
                [UPPER, LOWER].map(|l| self.lists[l].within(ends[l], &window).len());
            let repeats = self.pairs.within(ends, &window).len();
            (2 * upper.min(lower) * step / (1 + repeats)) as u64
        };
        (0..self.cumulative.len()).step_by(step).map(probe).sum()
    }

    /// Draws one path from each of `draws` equal slices of the weight.
    pub fn draw(&self, seed: u64, draws: usize, run: &Run) -> Result<Sums, Error> {
        if draws > MAX_DRAWS || self.weight() == 0.0 {
            return Err(Error::Invalid("too many draws, or no path to draw"));
        }
        let size = if run.switches.tiny { 1 } else { DRAWS_PER_TASK };
        let draw_from = |(): &mut (), from: usize| {
            let mut sums = Sums::default();
            (from..draws.min(from + size)).for_each(|at| self.draw_one(seed, at, draws, &mut sums));
            sums
        };
        run.execute(|| {
            parallel::sum(run.threads, (0..draws).step_by(size), &mut (), |_| (), draw_from)
        })
    }

    fn ends_of(&self, edge: usize) -> [u32; 2] {
        [self.ends[UPPER][edge], self.ends[LOWER][edge]]
    }

    fn draw_one(&self, seed: u64, slice: usize, slices: usize, sums: &mut Sums) {
        let random = |which: usize| splitmix64(seed, (3 * slice + which) as u64);
        let fraction = (random(0) >> 11) as f64 / (1u64 << 53) as f64;
        let target = (slice as f64 + fraction) / slices as f64 * self.weight();
        let target = target.min(self.weight().next_down());
        let edge = partition_point(&self.cumulative, |&weight| weight <= target);

        let (ends, window) = (self.ends_of(edge), self.windows.of(edge));
        let repeats = self.pairs.within(ends, &window);
        let [spoke, partner] = [UPPER, LOWER].map(|layer| {
            let weight = self.pairs.weights[layer ^ 1][ends[layer ^ 1] as usize];
            self.lists[layer].pick(ends[layer], &window, repeats, weight, random(1 + layer))
        });
        let (w, x) = (partner.to, spoke.to);
        let closing = self.pairs.within([w, x], &window);
        let tie_group = |link: Link| self.windows.of(link.edge as usize).start;
        if closing.is_empty() || tie_group(spoke) == tie_group(partner) {
            return;
        }
        let first = self.windows.rank(closing, spoke.edge.min(partner.edge));
        let second = self.windows.rank(closing, spoke.edge.max(partner.edge));
        let found = [first.0, second.0 - first.1, closing.len() - second.1];
        let types = if spoke.edge < partner.edge { [5, 2, 1] } else { [4, 3, 0] };
        let bound = self.pairs.weights[UPPER][w as usize] * self.pairs.weights[LOWER][x as usize];
        for (kind, count) in types.into_iter().zip(found).chain([(6, found.iter().sum())]) {
            let value = count as u128 * ONE / u128::from(bound);
            sums[0][kind] += value;
            sums[1][kind] += value * value;
        }
    }
}

/// Slides the window over the edges, keeping the weight of each vertex's edges in it.
fn cumulative_weights(
    ends: [&[u32]; 2],
    windows: &Windows,
    weights: &[Vec<u32>; 2],
    repeats: &[u32],
) -> Vec<f64> {
    let mut in_window = [UPPER, LOWER].map(|layer| vec![0u64; weights[layer].len()]);
    // The edge's end in `layer`, and the weight of its other end.
    let side = |edge: u32, layer: usize| {
        let (own, other) = (ends[layer][edge as usize], ends[layer ^ 1][edge as usize]);
        (own as usize, u64::from(weights[layer ^ 1][other as usize]))
    };
    let (mut held, mut total) = (0..0, 0.0);
    buffers::collect(repeats.iter().enumerate().map(|(edge, &repeats)| {
        let (window, mut product) = (windows.of(edge), 1.0);
        for (layer, in_window) in in_window.iter_mut().enumerate() {
            for entering in held.end..window.end {
                // One window may be the whole graph.
                if (entering as usize).is_multiple_of(STEPS_PER_CHECK) {
                    checkpoint(STEPS_PER_CHECK);
                }
                let (vertex, weight) = side(entering, layer);
                in_window[vertex] += weight;
            }
            for (vertex, weight) in (held.start..window.start).map(|leaving| side(leaving, layer)) {
                in_window[vertex] -= weight;
            }
            let (vertex, weight) = side(edge as u32, layer);
            product *= (in_window[vertex] - u64::from(repeats) * weight) as f64;
        }
        (held, total) = (window, total + product);
        total
    }))
}
