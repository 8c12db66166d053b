//! TBE+: TBC+, with a `Query` that walks the ranges of `HP` rather than measure them.

use crate::Error;
use crate::combine::Combiner;
use crate::counts::{CROSSING, DISJOINT, NESTED};
use crate::listing::{Output, Search};
use crate::tbc_plus::Hp;
use crate::wedges::{Wedge, has_wedge};

pub(crate) fn list(search: &Search, output: &mut Output) -> Result<(), Error> {
    let mut combiner = Combiner::new(search.run);
    search.for_each_pair(has_wedge, |middles, layer, meter| {
        let mut query = |wedge: &Wedge<[u32; 2]>, direction: usize, hp: &Hp<[u32; 2]>| {
            let [a, b] = wedge.edges;
            let mut append = |coverage: usize, others: &[[u32; 2]]| {
                let kind = (direction + coverage) ^ layer;
                let others = if search.types[kind] { others } else { &[] };
                others.iter().try_for_each(|&[c, d]| {
                    let edges = [[a, b, c, d], [a, c, b, d], [a, c, d, b]][coverage];
                    output.push(kind, search.rows_of(edges))
                })
            };
            for (t_s, t_a, others) in hp.arrays() {
                if t_s > wedge.t_a {
                    append(DISJOINT, others)?;
                } else if t_s < wedge.t_a {
                    append(CROSSING, &others[t_a.partition_point(|&t| t <= wedge.t_a)..])?;
                    append(NESTED, &others[..t_a.partition_point(|&t| t < wedge.t_a)])?;
                }
            }
            Ok(())
        };
        if search.via.is_some() {
            combiner.combine_first(middles, &mut query)
        } else {
            combiner.combine(middles, meter, &mut query)
        }
    })
}
