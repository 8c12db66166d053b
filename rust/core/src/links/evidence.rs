//! The edges behind the links among some accounts.

use crate::model::{Graph, UPPER};
use crate::runtime::{Error, Run, blocks, buffers, checkpoint, sorting};

/// An edge of a group's member.
#[derive(Clone, Copy)]
struct Visit {
    group: i32,
    item: u32,
    position: u32,
}

/// The positions of the edges that lie within the lag of another member's edge on their item, in
/// time order. `groups` has each account's group, or a negative number for none.
///
/// ```
/// use tbfc_core::{Graph, Run, links::evidence};
///
/// let graph = Graph::new(&[0, 1, 2, 0], &[0; 4], &[0, 1, 2, 3], &[1, 2, 2, 3]).unwrap();
/// assert_eq!(evidence(&graph, &Run::new(None), &[7, 7, -1]).unwrap(), [0, 1]);
/// ```
pub fn evidence(graph: &Graph, run: &Run, groups: &[i32]) -> Result<Vec<u32>, Error> {
    if groups.len() < graph.sizes()[UPPER] {
        return Err(Error::Invalid("each account must have a group"));
    }
    let [accounts, items] = graph.ends();
    let account = |visit: &Visit| accounts[visit.position as usize];
    let order = |visit: &Visit| graph.order[visit.position as usize];
    let is_near = |a: &Visit, b: &Visit| order(b) <= graph.reach[order(a) as usize];
    run.execute(|| {
        let (mut visits, mut found) = (Vec::new(), Vec::new());
        for edge in blocks(accounts.len()).flatten() {
            if let group @ 0.. = groups[accounts[edge] as usize] {
                buffers::push(
                    &mut visits,
                    Visit { group, item: items[edge], position: edge as u32 },
                );
            }
        }
        sorting::sort_by_key(&mut visits, |visit| (visit.group, visit.item));
        // Within a turn of one account, the nearest edges of others are those on either side.
        for on_item in visits.chunk_by(|a, b| (a.item, a.group) == (b.item, b.group)) {
            let mut end = 0;
            for turn in on_item.chunk_by(|a, b| account(a) == account(b)) {
                let before = on_item[..end].last();
                end += turn.len();
                for visit in turn {
                    checkpoint(1);
                    if before.is_some_and(|before| is_near(before, visit))
                        || on_item.get(end).is_some_and(|after| is_near(visit, after))
                    {
                        buffers::push(&mut found, visit.position);
                    }
                }
            }
        }
        sorting::radix_sort_by_key(&mut found, |&position| position);
        found
    })
}
