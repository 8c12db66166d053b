//! The edges between each upper and each lower vertex, and the weights that follow from them.

use std::ops::Range;

use super::lists::{Link, Lists};
use super::search::{near_start, partition_point};
use super::{LOWER, UPPER, Windows};

pub(super) struct Pairs {
    /// In the places of the upper layer's lists, but by lower vertex and then by time.
    links: Vec<Link>,
    /// By layer and vertex: the root of the most edges that it has to one neighbour within `delta`,
    /// rounded up. Zero if it has only one neighbour.
    pub weights: [Vec<u32>; 2],
}

impl Pairs {
    /// Also returns, for each edge, how many edges of its pair are in its window.
    pub fn new(upper: &Lists, lower: &Lists, windows: &Windows) -> (Self, Vec<u32>) {
        let ids = |lists: &Lists| 0..lists.vertex_count() as u32;
        let mut next: Vec<u32> = ids(upper).map(|u| upper.places(u).start as u32).collect();
        let mut links = vec![Link::default(); windows.ends.len()];
        for v in ids(lower) {
            for &Link { to: u, edge } in lower.links(v) {
                links[next[u as usize] as usize] = Link { to: v, edge };
                next[u as usize] += 1;
            }
        }

        let mut repeats = vec![0; links.len()];
        let mut tallies = [upper, lower].map(|lists| vec![Tally::default(); lists.vertex_count()]);
        for u in ids(upper) {
            for pair in links[upper.places(u)].chunk_by(|a, b| a.to == b.to) {
                let most = count_repeats(pair, windows, &mut repeats);
                tallies[UPPER][u as usize].add(most);
                tallies[LOWER][pair[0].to as usize].add(most);
            }
        }
        let weights = tallies.map(|layer| layer.into_iter().map(Tally::weight).collect());
        (Self { links, weights }, repeats)
    }

    /// The edges between an upper and a lower vertex whose positions are in `window`.
    pub fn within(&self, upper: &Lists, [u, v]: [u32; 2], window: &Range<u32>) -> &[Link] {
        let key = |to: u32, edge: u32| u64::from(to) << 32 | u64::from(edge);
        let before = |edge: u32| move |link: &Link| key(link.to, link.edge) < key(v, edge);
        let links = &self.links[upper.places(u)];
        let rest = &links[partition_point(links, before(window.start))..];
        &rest[..near_start(rest, before(window.end))]
    }
}

/// Fills in `repeats` for the edges of one pair, and returns the most of them within `delta`.
fn count_repeats(pair: &[Link], windows: &Windows, repeats: &mut [u32]) -> u32 {
    let (mut most, mut from, mut to) = (1, 0, 0);
    for (at, link) in pair[..pair.len() - 1].iter().enumerate() {
        let window = windows.of(link.edge as usize);
        from += pair[from..].iter().take_while(|later| later.edge < window.start).count();
        to += pair[to..].iter().take_while(|later| later.edge < window.end).count();
        repeats[link.edge as usize] = (to - from) as u32;
        most = most.max(to - at);
    }
    most as u32
}

#[derive(Clone, Copy, Default)]
struct Tally {
    neighbours: u32,
    most: u32,
}

impl Tally {
    fn add(&mut self, most: u32) {
        *self = Self { neighbours: self.neighbours + 1, most: self.most.max(most) };
    }

    fn weight(self) -> u32 {
        if self.neighbours < 2 { 0 } else { (self.most - 1).isqrt() + 1 }
    }
}
