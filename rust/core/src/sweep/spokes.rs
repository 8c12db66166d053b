//! A start vertex's edges to vertices of lower priority: its *spokes*, which lead to *middles*.

use std::hint::select_unpredictable;

use super::buffers::{grow, refill};
use super::index::{Index, PADDING};
use crate::priority::Vertex;
use crate::run::{checkpoint_if_long, memory};
use crate::timeline::Order;

/// A spoke, as a scan needs it.
#[derive(Clone, Copy, Default)]
pub(super) struct Descent {
    /// The middle's number.
    pub middle: u32,
    /// Where the edge stands in the middle's list.
    pub entry: u32,
    /// The first order of its window.
    pub earliest: Order,
    /// Its place in the columns of [`Spokes`].
    pub spoke: u32,
}

#[derive(Default)]
pub(super) struct Spokes {
    /// In time order.
    pub descents: Vec<Descent>,
    pub len: usize,
    /// Middles are numbered from 0, in the order of their first spokes.
    pub middles: Vec<Vertex>,
    /// Columns of the spokes, by middle and then by time, with room to load a vector at any.
    pub order: Vec<Order>,
    pub reach: Vec<Order>,
    /// Where the window of the middle's next spoke begins, or `Order::MAX`.
    pub next_window: Vec<Order>,
    /// For each vertex, one more than its number as a middle. All zero between fills.
    numbers: Vec<u32>,
    /// For each middle, its number of spokes, and then the place of its first.
    firsts: Vec<u32>,
}

impl Spokes {
    /// Returns whether there are two middles. If not, the spokes are not laid out.
    pub fn fill(&mut self, index: &Index, start: Vertex) -> bool {
        self.collect(index, start);
        checkpoint_if_long(self.len);
        self.number_middles(index.degrees.len());
        if self.middles.len() >= 2 {
            self.lay_out(index);
        }
        self.middles.len() >= 2
    }

    /// Leaves the middle itself in each `Descent::middle`, and the order in `earliest`.
    #[inline(never)]
    fn collect(&mut self, index: &Index, start: Vertex) {
        let list = index.list(start);
        grow(&mut self.descents, list.len());
        let (descents, mut len) = (&mut self.descents[..], 0);
        for (&[middle, order], &entry) in index.entries[list.clone()].iter().zip(&index.twins[list])
        {
            descents[len] = Descent { middle: middle as Vertex, entry, earliest: order, spoke: 0 };
            len += usize::from((middle as Vertex) < start);
        }
        self.len = len;
    }

    /// Leaves in each `Descent::spoke` its place among its middle's.
    #[inline(never)]
    fn number_middles(&mut self, vertex_count: usize) {
        grow(&mut self.numbers, vertex_count);
        let (numbers, descents) = (&mut self.numbers[..], &mut self.descents[..self.len]);
        let mut count = 0;
        for descent in descents.iter_mut() {
            let number = &mut numbers[descent.middle as usize];
            count += u32::from(*number == 0);
            *number = select_unpredictable(*number == 0, count, *number);
            descent.spoke = *number - 1;
        }
        memory::claim(count as usize * size_of::<Vertex>());
        self.middles.resize(count as usize, 0);
        refill(&mut self.firsts, count as usize, 0);
        let (middles, sizes) =
            (&mut self.middles[..count as usize], &mut self.firsts[..count as usize]);
        for descent in descents {
            let middle = descent.spoke;
            middles[middle as usize] = std::mem::replace(&mut descent.middle, middle);
            descent.spoke = sizes[middle as usize];
            sizes[middle as usize] += 1;
        }
        middles.iter().for_each(|&middle| numbers[middle as usize] = 0);
    }

    #[inline(never)]
    fn lay_out(&mut self, index: &Index) {
        // Place 0 is spare, so that each spoke has one before it.
        self.firsts.iter_mut().fold(1, |sum, size| sum + std::mem::replace(size, sum));
        let room = self.room();
        for column in [&mut self.order, &mut self.reach, &mut self.next_window] {
            grow(column, room);
        }
        let (order, reach) = (&mut self.order[..room], &mut self.reach[..room]);
        let (next_window, firsts) = (&mut self.next_window[..room], &self.firsts[..]);
        let near = &index.near[..];
        next_window[self.len] = Order::MAX;
        for descent in &mut self.descents[..self.len] {
            let is_first = descent.spoke == 0;
            descent.spoke += firsts[descent.middle as usize];
            let (at, near) = (descent.spoke as usize, near[descent.earliest as usize]);
            order[at] = std::mem::replace(&mut descent.earliest, near.earliest);
            reach[at] = near.reach;
            next_window[at - 1] = select_unpredictable(is_first, Order::MAX, near.earliest);
        }
    }

    /// The length of the columns that is in use.
    pub fn room(&self) -> usize {
        self.len + PADDING
    }
}
