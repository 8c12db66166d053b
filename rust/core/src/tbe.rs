//! TBE, the paper's baseline for listing: test every two wedges of a pair.

use crate::Error;
use crate::adjacency::Middle;
use crate::listing::{Output, Search};
use crate::tbc::{DirectedWedge, butterfly_type, is_tb};

pub(crate) fn list(search: &Search, output: &mut Output) -> Result<(), Error> {
    let list_pair = |middles: &[Middle], layer| {
        for (at, middle) in middles.iter().enumerate().skip(1) {
            let others = &middles[..if search.via.is_some() { 1 } else { at }];
            for (wedge, [a, b]) in wedges(middle) {
                search.run.check()?;
                others.iter().flat_map(wedges).try_for_each(|(other, [c, d])| {
                    if !is_tb(wedge.span, other.span) {
                        return Ok(());
                    }
                    let (kind, mut edges) = (butterfly_type(&wedge, &other) ^ layer, [a, b, c, d]);
                    edges.sort_unstable();
                    if search.types[kind] {
                        output.push(kind, search.rows_of(edges))
                    } else {
                        Ok(())
                    }
                })?;
            }
        }
        Ok(())
    };
    search.for_each_pair(|_| true, list_pair)
}

/// The wedges through `middle`, with their edges. They are made as needed, and never stored.
fn wedges(middle: &Middle) -> impl Iterator<Item = (DirectedWedge, [u32; 2])> {
    middle.from_start.iter().flat_map(|first| {
        let seconds = middle.to_end.iter();
        seconds.map(|second| {
            (DirectedWedge::new(first.stamp, second.stamp), [first.edge, second.edge])
        })
    })
}
