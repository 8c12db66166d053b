//! Group a start vertex's hits by end vertex, with a stable counting sort.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::gather::Hit;
use crate::priority::Vertex;

#[derive(Clone, Copy, Default)]
struct Tally {
    /// First the number of hits, then where the next one goes.
    hits: u32,
    /// Saturates.
    wedges: u32,
}

pub(super) struct Buckets {
    /// For each vertex. All zero between fills.
    tallies: Vec<Tally>,
    ends: Vec<Vertex>,
    /// The light pairs, then the pairs with one hit, which hold no butterfly, then the heavy pairs.
    sorted: Vec<Hit>,
    light: usize,
    heavy: Vec<Range<usize>>,
}

impl Buckets {
    pub fn new(vertex_count: usize) -> Self {
        let tallies = vec![Tally::default(); vertex_count];
        Self { tallies, ends: vec![], sorted: vec![], light: 0, heavy: vec![] }
    }

    /// The hits of every pair with at most `light_wedges` wedges, one pair after another.
    pub fn light_pairs(&self) -> &[Hit] {
        &self.sorted[..self.light]
    }

    /// The hits of each other pair.
    pub fn heavy_pairs(&self) -> impl Iterator<Item = &[Hit]> {
        self.heavy.iter().map(|range| &self.sorted[range.clone()])
    }

    #[inline(never)]
    pub fn fill(&mut self, hits: &[Hit], light_wedges: u32) {
        if self.sorted.len() < hits.len() {
            self.sorted.resize(hits.len(), Hit::default());
            self.ends.resize(hits.len().min(self.tallies.len()) + 1, 0);
        }
        let mut end_count = 0;
        for hit in hits {
            let tally = &mut self.tallies[hit.end as usize];
            self.ends[end_count] = hit.end;
            end_count += usize::from(tally.hits == 0);
            tally.hits += 1;
            tally.wedges = tally.wedges.saturating_add(hit.wedges);
        }
        let ends = &self.ends[..end_count];

        // Light pairs fill the buffer from the front, and the others from the back.
        let (mut front, mut back) = (0, hits.len() as u32);
        self.heavy.clear();
        for &end in ends {
            let tally = &mut self.tallies[end as usize];
            let size = tally.hits;
            let heavy = (tally.wedges > light_wedges) & (size > 1);
            let light = (tally.wedges <= light_wedges) & (size > 1);
            back -= select_unpredictable(light, 0, size);
            tally.hits = select_unpredictable(light, front, back);
            front += select_unpredictable(light, size, 0);
            if heavy {
                self.heavy.push(back as usize..(back + size) as usize);
            }
        }
        self.light = front as usize;

        for hit in hits {
            let next = &mut self.tallies[hit.end as usize].hits;
            self.sorted[*next as usize] = *hit;
            *next += 1;
        }
        for &end in ends {
            self.tallies[end as usize] = Tally::default();
        }
    }
}
