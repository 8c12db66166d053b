//! STBC: the butterflies of any one edge `u-v`, with the trees of TBC++.
//!
//! Each `H[w]` has two wedge sets: the wedges that begin with the edge itself, and those through
//! the other middles. One `SetCross` between them finds the butterflies.

use std::ops::Range;
use std::time::Duration;

use super::edges::{Edge, Edges, LOWER};
use super::keys::{Key, Rule};
use super::neighbours::{Neighbourhood, View};
use super::stbc_plus::Timer;
use super::{Change, Difference};
use crate::adjacency::{Link, Middle};
use crate::combine::{Combiner, Counting};
use crate::run::{Pulse, memory};
use crate::tbc_plus_plus::Trees;
use crate::timeline::{Order, Stamp};
use crate::wedges::Wedge;
use crate::{Counts, Error, Run};

/// About what a wedge costs, from its making to its last query.
const TIME_PER_WEDGE: Duration = Duration::from_nanos(100);

/// Makes `change`, an edge at a time, and returns the counts that it removes and adds.
///
/// On an error, or if it would take longer than `patience`, `edges` are left as they were.
pub(super) fn apply(
    edges: &mut Edges,
    rule: Rule,
    change: Change,
    buffers: &mut Buffers,
    run: &Run,
    patience: Duration,
) -> Result<Option<Difference>, Error> {
    let mut counter = Counter { rule, buffers, combiner: Combiner::new(run), run, patience };
    let (timer, mut difference) = (Timer::new(run), Difference::default());
    for (done, &edge) in change.removed.iter().chain(change.added).enumerate() {
        let is_added = done >= change.removed.len();
        if is_added {
            edges.link(edge);
        }
        let counts = timer.tick().and_then(|elapsed| {
            let foreseen = elapsed.as_secs_f64() * change.len() as f64 / (done + 1) as f64;
            if foreseen > patience.as_secs_f64() {
                Ok(None)
            } else {
                run.catch(|| counter.count(edges, edge))
            }
        });
        run.advance(1.0 / change.len() as f64);
        match counts {
            Ok(Some(counts)) if is_added => difference.gained += counts,
            Ok(Some(counts)) => {
                difference.lost += counts;
                edges.unlink(edge);
            }
            failure => {
                let linked = (done + 1).saturating_sub(change.removed.len());
                edges.unlink_all(&change.added[..linked], run);
                edges.link_all(&change.removed[..done.min(change.removed.len())], run);
                return failure.map(|_| None);
            }
        }
    }
    Ok(Some(difference))
}

/// An edge of some `H[w]`.
#[derive(Clone, Copy)]
struct Hit {
    /// The number of `w` among the partners.
    end: u32,
    /// The places of the edge, and of the spokes to its middle, in `Buffers::moments`.
    place: usize,
    spokes: (usize, usize),
}

#[derive(Default)]
pub(super) struct Buffers {
    neighbourhood: Neighbourhood,
    /// Of every edge that has been gathered, the counted edge first.
    moments: Vec<Key>,
    hits: Vec<Hit>,
}

struct Counter<'a> {
    rule: Rule,
    buffers: &'a mut Buffers,
    combiner: Combiner<'a, Trees>,
    run: &'a Run,
    patience: Duration,
}

impl Counter<'_> {
    fn count(&mut self, edges: &Edges, edge: Edge) -> Result<Option<Counts>, Error> {
        let Buffers { neighbourhood, moments, hits } = self.buffers;
        let keys = self.rule.around(edge.key, edge.key);
        let Some(view) = neighbourhood.view(edges, self.rule, edge, &keys) else {
            return Ok(Some(Counts::default()));
        };
        moments.clear();
        moments.push(self.rule.moment(edge.key));
        gather(edges, self.rule, &view, &keys, moments, hits, self.run)?;

        let wedges: usize = hits.iter().map(|hit| hit.spokes.1 - hit.spokes.0).sum();
        let foreseen = TIME_PER_WEDGE.mul_f64(wedges as f64);
        if foreseen > self.patience {
            return Ok(None);
        }
        let mut work = || {
            self.run.sort_by_key(hits, |hit| hit.end)?;
            cross(&mut self.combiner, hits, &links_of(moments, self.rule, self.run)?, self.run)
        };
        let counts = if foreseen > Run::WATCH_INTERVAL { self.run.watched(work) } else { work() }?;
        Ok(Some(counts.seen_from(view.layer == LOWER)))
    }
}

/// The partners, whose one spoke is the counted edge, and then the hits of each other middle.
fn gather(
    edges: &Edges,
    rule: Rule,
    view: &View,
    keys: &Range<Key>,
    moments: &mut Vec<Key>,
    hits: &mut Vec<Hit>,
    run: &Run,
) -> Result<(), Error> {
    let mut pulse = Pulse::new(run);
    hits.clear();
    for (end, (_, partners)) in (0..).zip(view.partners.iter()) {
        let places = moments.len()..moments.len() + partners.len();
        pulse.step(partners.len())?;
        memory::make_room(hits, partners.len());
        memory::make_room(moments, partners.len());
        hits.extend(places.map(|place| Hit { end, place, spokes: (0, 1) }));
        moments.extend(partners);
    }
    for (x, times) in view.spokes.iter() {
        let spokes = (moments.len(), moments.len() + times.len());
        let links = edges.links(view.layer ^ 1, x, keys);
        pulse.step(times.len() + links.len())?;
        memory::make_room(hits, links.len());
        memory::make_room(moments, times.len() + links.len());
        moments.extend(times);
        links.for_each(|link| {
            if let Some(end) = view.partners.number_of(link.to) {
                hits.push(Hit { end, place: moments.len(), spokes });
                moments.push(rule.moment(link.key));
            }
        });
        if moments.len() == spokes.1 {
            moments.truncate(spokes.0);
        }
    }
    Ok(())
}

/// The edges at `moments`, each with an order and a reach among them, as `SetCross` takes them.
fn links_of(moments: &[Key], rule: Rule, run: &Run) -> Result<Vec<Link>, Error> {
    let mut sorted = run.collect(moments.iter().copied().zip(0..moments.len()))?;
    run.sort_unstable_by_key(&mut sorted, |&(moment, _)| moment)?;
    let mut links = run.filled(Link::default(), moments.len())?;
    let (mut order, mut beyond) = (0, 0);
    for tied in sorted.chunk_by(|a, b| a.0 == b.0) {
        let end = rule.after(tied[0].0).end;
        beyond += sorted[beyond..].iter().take_while(|(moment, _)| *moment < end).count();
        for &(_, place) in tied {
            links[place].stamp = Stamp { order, reach: beyond as Order - 1 };
        }
        order += tied.len() as Order;
    }
    Ok(links)
}

/// `hits` are by end, and within that as gathered.
fn cross(
    combiner: &mut Combiner<Trees>,
    hits: &[Hit],
    links: &[Link],
    run: &Run,
) -> Result<Counts, Error> {
    let to_ends = run.collect(hits.iter().map(|hit| links[hit.place]))?;
    let (mut counts, mut middles, mut rest) = (Counts::default(), Vec::new(), &to_ends[..]);
    for h_w in hits.chunk_by(|a, b| a.end == b.end) {
        run.check()?;
        middles.clear();
        for through in h_w.chunk_by(|a, b| a.spokes == b.spokes) {
            let (from, to) = through[0].spokes;
            let to_end;
            (to_end, rest) = rest.split_at(through.len());
            middles.push(Middle { vertex: 0, from_start: &links[from..to], to_end });
        }
        if middles.len() > 1 {
            combiner.combine_first(&middles, &mut |wedge: &Wedge, direction, trees: &Trees| {
                trees.tally(wedge, direction, &mut counts);
                Ok(())
            })?;
        }
    }
    Ok(counts)
}
