//! The live edges, in queues by key: one of them all, and `E(u)` for each vertex.

use std::collections::VecDeque;
use std::collections::vec_deque::Iter;
use std::ops::Range;

use super::keys::{self, Key, Time};

pub(super) const UPPER: usize = 0;
pub(super) const LOWER: usize = 1;

/// Moving an edge within a queue costs about this many times less than taking it out of its three
/// queues and putting it back.
const MOVES_PER_RELINK: usize = 32;

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(8))]
pub(super) struct Edge {
    pub key: Key,
    /// By layer.
    pub ends: [u32; 2],
}

/// An edge, seen from one of its ends.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Link {
    pub key: Key,
    pub to: u32,
}

trait Keyed: Copy {
    fn key(&self) -> Key;
}

impl Keyed for Edge {
    fn key(&self) -> Key {
        self.key
    }
}

impl Keyed for Link {
    fn key(&self) -> Key {
        self.key
    }
}

/// How many items come before `key`. Nearly every call is for one end or the other.
fn position<T: Keyed>(queue: &VecDeque<T>, key: Key) -> usize {
    if queue.front().is_none_or(|first| key <= first.key()) {
        0
    } else if queue.back().is_some_and(|last| last.key() < key) {
        queue.len()
    } else {
        queue.partition_point(|item| item.key() < key)
    }
}

fn within<'a, T: Keyed>(queue: &'a VecDeque<T>, keys: &Range<Key>) -> Iter<'a, T> {
    let from = position(queue, keys.start);
    queue.range(from..position(queue, keys.end).max(from))
}

fn insert<T: Keyed>(queue: &mut VecDeque<T>, item: T) {
    match position(queue, item.key()) {
        at if at == queue.len() => queue.push_back(item),
        at => queue.insert(at, item),
    }
}

/// `key` is in `queue`.
fn remove<T: Keyed>(queue: &mut VecDeque<T>, key: Key) {
    if queue.front().is_some_and(|first| first.key() == key) {
        queue.pop_front();
    } else if queue.back().is_some_and(|last| last.key() == key) {
        queue.pop_back();
    } else {
        queue.remove(position(queue, key));
    }
    if queue.len() * 4 < queue.capacity() {
        queue.shrink_to(queue.len() * 2);
    }
}

#[derive(Default)]
pub(super) struct Edges {
    all: VecDeque<Edge>,
    /// By layer and id.
    lists: [Vec<VecDeque<Link>>; 2],
    vertex_count: usize,
}

impl Edges {
    pub fn all(&self) -> &VecDeque<Edge> {
        &self.all
    }

    /// How many vertices have an edge.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// One more than any id in `layer`.
    pub fn id_limit(&self, layer: usize) -> usize {
        self.lists[layer].len()
    }

    pub fn position(&self, key: Key) -> usize {
        position(&self.all, key)
    }

    pub fn within(&self, keys: &Range<Key>) -> Iter<'_, Edge> {
        within(&self.all, keys)
    }

    pub fn degree(&self, layer: usize, vertex: u32) -> usize {
        self.lists[layer][vertex as usize].len()
    }

    /// The part of `E(vertex)` within `keys`.
    pub fn links(&self, layer: usize, vertex: u32, keys: &Range<Key>) -> Iter<'_, Link> {
        self.lists[layer].get(vertex as usize).map(|list| within(list, keys)).unwrap_or_default()
    }

    /// The keys of the edges between `ends` at `time`, in their order of arrival.
    pub fn copies(&self, ends: [u32; 2], time: Time) -> impl Iterator<Item = Key> {
        let [upper, lower] =
            [UPPER, LOWER].map(|layer| self.links(layer, ends[layer], &keys::at(time)));
        let (links, to) =
            if upper.len() < lower.len() { (upper, ends[LOWER]) } else { (lower, ends[UPPER]) };
        links.filter(move |link| link.to == to).map(|link| link.key)
    }

    pub fn link(&mut self, edge: Edge) {
        insert(&mut self.all, edge);
        for (layer, lists) in self.lists.iter_mut().enumerate() {
            let vertex = edge.ends[layer] as usize;
            if vertex >= lists.len() {
                lists.resize_with(vertex + 1, VecDeque::new);
            }
            self.vertex_count += usize::from(lists[vertex].is_empty());
            insert(&mut lists[vertex], Link { key: edge.key, to: edge.ends[layer ^ 1] });
        }
    }

    pub fn unlink(&mut self, edge: Edge) {
        remove(&mut self.all, edge.key);
        for (lists, vertex) in self.lists.iter_mut().zip(edge.ends) {
            remove(&mut lists[vertex as usize], edge.key);
            self.vertex_count -= usize::from(lists[vertex as usize].is_empty());
        }
    }

    /// `batch` ascends.
    pub fn link_all(&mut self, batch: &[Edge]) {
        let mut merged = batch.to_vec();
        if batch.len() > MOVES_PER_RELINK {
            merged.extend(self.unlink_from(batch[0].key));
            merged.sort_by_key(Edge::key);
        }
        merged.into_iter().for_each(|edge| self.link(edge));
    }

    /// `batch` ascends.
    pub fn unlink_all(&mut self, batch: &[Edge]) {
        let oldest = batch.iter().zip(&self.all).take_while(|(a, b)| a.key() == b.key()).count();
        let one_by_one = if batch.len() - oldest > MOVES_PER_RELINK { oldest } else { batch.len() };
        let (first, rest) = batch.split_at(one_by_one);
        first.iter().for_each(|&edge| self.unlink(edge));
        if let Some(from) = rest.first() {
            let later = self.unlink_from(from.key);
            without(later.iter(), rest).for_each(|&edge| self.link(edge));
        }
    }

    /// Takes out the edges from `key` on, and returns them in order.
    fn unlink_from(&mut self, key: Key) -> Vec<Edge> {
        let later: Vec<Edge> = self.all.range(self.position(key)..).copied().collect();
        later.iter().rev().for_each(|&edge| self.unlink(edge));
        later
    }
}

/// Those of `edges` that are not in `batch`. Both ascend.
pub(super) fn without<'a>(
    edges: impl Iterator<Item = &'a Edge>,
    batch: &[Edge],
) -> impl Iterator<Item = &'a Edge> {
    let mut batch = batch.iter().map(Edge::key).peekable();
    edges.filter(move |edge| {
        while batch.next_if(|&key| key < edge.key()).is_some() {}
        batch.peek() != Some(&edge.key())
    })
}
