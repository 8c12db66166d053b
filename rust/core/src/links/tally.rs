//! How many links there are of each surprise, in the real log and in shuffles of it.

use super::chance::{Chance, Dealer, check_periods};
use super::partners::Log;
use super::seats::Seats;
use crate::model::{Graph, UPPER};
use crate::runtime::parallel::{self, Merge};
use crate::runtime::{Error, Run};

/// The number of links of each surprise, up to the greatest.
#[derive(Default)]
struct Histogram(Vec<u64>);

impl Histogram {
    fn add(&mut self, surprise: usize, links: u64) {
        if self.0.len() <= surprise {
            self.0.resize(surprise + 1, 0);
        }
        self.0[surprise] += links;
    }
}

impl Merge for Histogram {
    fn merge(&mut self, other: Self) {
        other.0.into_iter().enumerate().rev().for_each(|(at, links)| self.add(at, links));
    }
}

/// The real log's, and the sum of the shuffles'.
#[derive(Default)]
struct Histograms([Histogram; 2]);

impl Merge for Histograms {
    fn merge(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, part)| sum.merge(part));
    }
}

/// For each surprise from 0, the links that have it: in the real log, and in all shuffles together.
///
/// There is a shuffle for each of `seeds`. It keeps accounts within the periods between `bounds`.
///
/// ```
/// use tbfc_core::{Graph, Run, links::tally};
///
/// let graph = Graph::new(&[1, 0, 1, 0], &[0, 0, 1, 1], &[0, 1, 2, 3], &[1, 2, 3, 3]).unwrap();
/// let [real, shuffled] = tally(&graph, &Run::new(None), 2, &[0, 4], &[7, 8]).unwrap();
/// assert!(real.iter().sum::<u64>() == 1 && shuffled.iter().sum::<u64>() <= 2);
/// ```
pub fn tally(
    graph: &Graph,
    run: &Run,
    min_items: usize,
    bounds: &[u32],
    seeds: &[u64],
) -> Result<[Vec<u64>; 2], Error> {
    check_periods(graph, bounds)?;
    let threads = run.threads_for(graph.edge_count());
    let pass = (run, threads, 1.0 / (1 + seeds.len()) as f64);
    let work = || {
        let Seats { seats, accounts, .. } = &Seats::new(graph);
        let (chance, dealer) = parallel::join(
            threads,
            || Chance::new(graph, seats, bounds),
            || Dealer::new(graph, seats, bounds),
        );
        let histogram_of = |accounts: &[u32]| {
            let log = Log::new(seats, accounts, graph.sizes()[UPPER]);
            log.sum_over_accounts(pass, min_items, |partners, meetings, sum: &mut Histogram| {
                chance.expect(partners.account, meetings);
                for (partner, items) in partners.links() {
                    sum.add(chance.surprise(meetings, partner, items), 1);
                }
            })
        };
        let logs = [None].into_iter().chain(seeds.iter().map(Some));
        parallel::sum(threads, logs, &mut (), drop, |(), seed| match seed {
            None => Histograms([histogram_of(accounts), Histogram::default()]),
            Some(&seed) => Histograms([Histogram::default(), histogram_of(&dealer.deal(seed))]),
        })
    };
    run.execute(|| parallel::in_pool(threads, work).0.map(|histogram| histogram.0))
}
