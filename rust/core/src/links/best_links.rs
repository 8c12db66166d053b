//! The links of the real log, the best first.

use std::cmp::Reverse;
use std::num::NonZeroUsize;

use super::chance::{Chance, check_periods};
use super::describe::{Activity, Context, Describer, Link, score_bound};
use super::partners::{Hit, Log, Partners};
use super::seats::Seats;
use super::times::{Tick, Times};
use crate::model::{Graph, UPPER};
use crate::runtime::best::{Best, Ranking};
use crate::runtime::{Error, Run, blocks, buffers, sorting};

/// Which links to keep.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    /// Those that share at least so many items, from 1.
    pub min_items: usize,
    /// Those that are at least so surprising.
    pub min_surprise: usize,
    /// So many of the best of them, or all.
    pub top: Option<NonZeroUsize>,
}

#[derive(Clone, Copy)]
struct ByScore;

impl Ranking<Link> for ByScore {
    type Key = (Reverse<(u64, u32)>, u32, u32);

    /// Positive floats are in the order of their bits.
    fn key(self, link: &Link) -> Self::Key {
        (Reverse((link.score.to_bits(), link.items)), link.first, link.second)
    }

    fn measure(self, link: &Link) -> f64 {
        link.score
    }
}

/// One thread's: the meetings that an account expects, its hits, and its links.
type Buffers<T> = (Vec<f64>, Vec<Hit>, Describer<T>, Vec<Link>);

/// The `wanted` links. Their surprise is against shuffles within the periods between `bounds`.
///
/// ```
/// use tbfc_core::links::{Times, Wanted, best_links};
/// use tbfc_core::{Graph, Run};
///
/// // Account 0 follows account 1 on two items, by 3 and by 5.
/// let graph = Graph::new(&[1, 0, 1, 0], &[0, 0, 1, 1], &[0, 1, 2, 3], &[1, 1, 3, 3]).unwrap();
/// let times = Times { ticks: &[0i64, 3, 100, 105], scale: &1u8.into(), lag: 10.0 };
/// let wanted = Wanted { min_items: 2, min_surprise: 0, top: None };
/// let links = best_links(&graph, &Run::new(None), &times, &[0, 4], wanted).unwrap();
/// assert_eq!((links[0].first, links[0].led, links[0].lag), (1, 2, 4.0));
/// ```
pub fn best_links<T: Tick>(
    graph: &Graph,
    run: &Run,
    times: &Times<T>,
    bounds: &[u32],
    wanted: Wanted,
) -> Result<Vec<Link>, Error> {
    check_periods(graph, bounds)?;
    if times.ticks.len() != graph.reach.len() {
        return Err(Error::Invalid("each order must have a time"));
    }
    run.execute(|| {
        let Seats { seats, accounts, item_counts } = &Seats::new(graph);
        let (chance, edge_counts) = (Chance::new(graph, seats, bounds), edge_counts(graph));
        let activity = |id: u32| Activity {
            id,
            items: item_counts[id as usize],
            edges: edge_counts[id as usize],
        };
        let (context, best) = (Context { graph, times, seats }, Best::new(ByScore, wanted.top));
        let links_of = |partners: &mut Partners, own: &mut Buffers<T>, (): &mut ()| {
            let (meetings, hits, describer, links) = own;
            let (account, threshold) = (activity(partners.account), best.threshold());
            chance.expect(account.id, meetings);
            let surprise = |partner, items| chance.surprise(meetings, partner, items);
            partners.retain(|partner, items| {
                score_bound([account, activity(partner)], items) >= threshold
                    && (wanted.min_surprise == 0 || surprise(partner, items) >= wanted.min_surprise)
            });
            partners.gather(hits);
            sorting::sort_by_key(hits, |hit| hit.partner);
            for of_partner in hits.chunk_by(|a, b| a.partner == b.partner) {
                let pair = [account, activity(of_partner[0].partner)];
                let mut link = describer.link(&context, pair, &partners.runs, of_partner);
                if link.score >= threshold {
                    link.surprise = surprise(pair[1].id, link.items) as u32;
                    buffers::push(links, link);
                }
            }
            best.offer(links);
        };
        let pass = (run, run.threads_for(graph.edge_count()), 1.0);
        let log = Log::new(seats, accounts, item_counts.len());
        log.sum_over_accounts(pass, wanted.min_items, links_of);
        best.finish()
    })
}

fn edge_counts(graph: &Graph) -> Vec<u32> {
    let (accounts, mut counts) = (graph.ends()[UPPER], buffers::filled(0, graph.sizes()[UPPER]));
    blocks(accounts.len()).flatten().for_each(|edge| counts[accounts[edge] as usize] += 1);
    counts
}
