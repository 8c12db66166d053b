//! Random paths of three edges, and the butterflies that close them: what `estimate` samples.
//!
//! `tbfc.reference.paths` specifies the draws, and says why they are unbiased and bounded.

mod lists;
mod pairs;
mod search;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::lists::{Link, Lists};
use self::pairs::Pairs;
use self::search::partition_point;
use crate::run::memory;
use crate::{Error, Graph, Run};

const UPPER: usize = 0;
const LOWER: usize = 1;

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

/// For each edge, by its position in time order, the positions of those that follow it: from the
/// first with a later order, to the first beyond its reach.
struct Windows(Vec<Range<u32>>);

impl Windows {
    fn new(graph: &Graph, run: &Run) -> Result<Self, Error> {
        let mut up_to = vec![0u32; graph.reach.len()];
        for (count, &order) in (1..).zip(graph.order) {
            up_to[order as usize] = count;
        }
        for order in 1..up_to.len() {
            up_to[order] = up_to[order].max(up_to[order - 1]);
        }
        let orders = graph.order.iter().map(|&order| order as usize);
        run.collect(orders.map(|order| up_to[order]..up_to[graph.reach[order] as usize])).map(Self)
    }

    fn of(&self, edge: usize) -> Range<u32> {
        self.0[edge].clone()
    }

    /// Those of the ascending `links` that are earlier than `edge`, and those that are not later.
    fn rank(&self, links: &[Link], edge: u32) -> (usize, usize) {
        let later = self.of(edge as usize).start;
        let up_to = partition_point(links, |link| link.edge < later);
        let is_earlier = |link: &Link| self.of(link.edge as usize).start < later;
        let has_no_tie = links[..up_to].last().is_none_or(is_earlier);
        (if has_no_tie { up_to } else { links[..up_to].partition_point(is_earlier) }, up_to)
    }
}

/// A graph, indexed for drawing paths.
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
        let ends = graph.ends();
        let (of_upper, of_lower) = run.join(
            graph,
            || -> Result<_, Error> {
                let upper = Lists::new(ends[UPPER], ends[LOWER], run)?;
                run.advance(0.2);
                Ok((upper, Windows::new(graph, run)?))
            },
            || -> Result<_, Error> {
                let lower = Lists::new(ends[LOWER], ends[UPPER], run)?;
                run.advance(0.2);
                Ok((Pairs::sort_links(ends[UPPER], &lower, run)?, lower))
            },
        )?;
        let ((mut upper, windows), (links, mut lower)) = (of_upper?, of_lower?);
        run.advance(0.2);
        let (pairs, repeats) = Pairs::new(links, [&upper, &lower], &windows, run)?;
        run.advance(0.2);
        let (cumulative, ends) = run.join(
            graph,
            || cumulative_weights(ends, &windows, &pairs.weights, &repeats, run),
            || -> Result<_, Error> {
                upper.weigh(&pairs.weights[LOWER], run)?;
                lower.weigh(&pairs.weights[UPPER], run)?;
                Ok(ends.map(<[u32]>::to_vec))
            },
        )?;
        let (cumulative, ends) = (cumulative?, ends?);
        Ok(Self { ends, windows, lists: [upper, lower], pairs, cumulative })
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
            let repeats = self.pairs.within(&self.lists[UPPER], ends, &window).len();
            (2 * upper.min(lower) * step / (1 + repeats)) as u64
        };
        (0..self.cumulative.len()).step_by(step).map(probe).sum()
    }

    /// Draws one path from each of `draws` equal slices of the weight.
    pub fn draw(&self, seed: u64, draws: usize, run: &Run) -> Result<Sums, Error> {
        if draws > MAX_DRAWS || self.weight() == 0.0 {
            return Err(Error::Invalid("too many draws, or no path to draw"));
        }
        let size = if run.splits_finely() { 1 } else { DRAWS_PER_TASK };
        let next = AtomicUsize::new(0);
        let parts = run.share(0..run.threads().min(draws.div_ceil(size)), |_| {
            let mut sums = Sums::default();
            loop {
                let from = next.fetch_add(size, Relaxed);
                if from >= draws {
                    return Ok(sums);
                }
                run.poll()?;
                for slice in from..draws.min(from + size) {
                    self.draw_one(seed, slice, draws, &mut sums);
                }
            }
        })?;
        Ok([0, 1].map(|power| std::array::from_fn(|at| parts.iter().map(|p| p[power][at]).sum())))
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
        let repeats = self.pairs.within(&self.lists[UPPER], ends, &window);
        let [spoke, partner] = [UPPER, LOWER].map(|layer| {
            let weight = self.pairs.weights[layer ^ 1][ends[layer ^ 1] as usize];
            self.lists[layer].pick(ends[layer], &window, repeats, weight, random(1 + layer))
        });
        let (w, x) = (partner.to, spoke.to);
        let closing = self.pairs.within(&self.lists[UPPER], [w, x], &window);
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
    run: &Run,
) -> Result<Vec<f64>, Error> {
    let mut in_window = [UPPER, LOWER].map(|layer| vec![0u64; weights[layer].len()]);
    // The edge's end in `layer`, and the weight of its other end.
    let side = |edge: u32, layer: usize| {
        let (own, other) = (ends[layer][edge as usize], ends[layer ^ 1][edge as usize]);
        (own as usize, u64::from(weights[layer ^ 1][other as usize]))
    };
    let (mut held, mut total) = (0..0, 0.0);
    let mut cumulative = Vec::with_capacity(repeats.len());
    for (edge, &repeats) in (0..).zip(repeats) {
        let window = windows.of(edge as usize);
        let mut product = 1.0;
        for (layer, in_window) in in_window.iter_mut().enumerate() {
            // One window may be the whole graph.
            let entering = (held.end..window.end).take_while(|_| run.check().is_ok());
            for (vertex, weight) in entering.map(|entering| side(entering, layer)) {
                in_window[vertex] += weight;
            }
            run.check()?;
            for (vertex, weight) in (held.start..window.start).map(|leaving| side(leaving, layer)) {
                in_window[vertex] -= weight;
            }
            let (vertex, weight) = side(edge, layer);
            product *= (in_window[vertex] - u64::from(repeats) * weight) as f64;
        }
        held = window;
        total += product;
        cumulative.push(total);
    }
    Ok(cumulative)
}

/// Number `index` of Vigna's SplitMix64 sequence from `seed`.
fn splitmix64(seed: u64, index: u64) -> u64 {
    let mut bits = seed.wrapping_add((index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
