//! Random orders in which no more than so many equal items follow each other.
//!
//! An order starts with its items spread evenly, which is allowed if any order is. It then takes a fixed number of
//! random swaps and reversals, and keeps each that leaves it allowed. Each move is as likely as its undoing, so all
//! allowed orders come to be equally likely. Every constant here decides what a seeded program gives.

use std::cell::RefCell;
use std::sync::Arc;

use gale_math::random::member_key;

/// A place in an order is a ticket, which chooses the order, times this, plus the position.
pub const POSITIONS: u64 = 1 << 18;
pub const TICKETS: u64 = 1 << 35;

#[derive(Clone, Debug)]
pub struct Orders {
    /// For each item, the position of the first that equals it.
    kinds: Arc<[u32]>,
    most: usize,
}

impl Orders {
    /// If there are none, it gives the commonest item and its count.
    pub fn new(kinds: Vec<u32>, most: usize) -> Result<Orders, (usize, usize)> {
        let orders = Orders { kinds: kinds.into(), most };
        let (kind, count) = orders.commonest();
        if count.div_ceil(most) <= orders.kinds.len() - count + 1 { Ok(orders) } else { Err((kind, count)) }
    }

    pub fn items(&self) -> usize {
        self.kinds.len()
    }

    fn commonest(&self) -> (usize, usize) {
        let mut counts = vec![0; self.kinds.len()];
        self.kinds.iter().for_each(|&kind| counts[kind as usize] += 1);
        counts.into_iter().enumerate().max_by_key(|&(_, count)| count).unwrap_or_default()
    }

    /// The position in the list of the item at a place.
    pub fn at(&self, place: f64) -> f64 {
        thread_local! {
            /// The places of one order are asked for together.
            static LATEST: RefCell<Option<(Orders, u64, Vec<u32>)>> = const { RefCell::new(None) };
        }
        let (ticket, position) = (place as u64 / POSITIONS, (place as u64 % POSITIONS) as usize);
        LATEST.with_borrow_mut(|latest| {
            latest.take_if(|(own, known, _)| !Arc::ptr_eq(&own.kinds, &self.kinds) || *known != ticket);
            let (.., order) = latest.get_or_insert_with(|| (self.clone(), ticket, self.order(ticket)));
            order.get(position).copied().unwrap_or(0).into()
        })
    }

    /// Deals the items into heaps, the commonest first. No heap starts and ends with that one, but perhaps the last.
    fn spread(&self) -> Vec<u32> {
        let (commonest, count) = self.commonest();
        let mut others: Vec<u32> = self.kinds.iter().copied().filter(|&kind| kind as usize != commonest).collect();
        others.sort_unstable();
        let heaps = count.min(others.len() + 1);
        let heap = |heap: usize| {
            let own = std::iter::repeat_n(commonest as u32, (count - heap).div_ceil(heaps));
            own.chain(others.get(heap..).unwrap_or_default().iter().copied().step_by(heaps))
        };
        (0..heaps).flat_map(heap).collect()
    }

    fn order(&self, ticket: u64) -> Vec<u32> {
        /// A long reversal costs its length, so a long list gets only as many as this much work allows.
        const REVERSING: usize = 1 << 26;
        let (mut order, length, mut drawn) = (self.spread(), self.kinds.len(), 0);
        let mut below = |limit: usize| {
            drawn += 1;
            ((u128::from(member_key(ticket, drawn)) * limit as u128) >> 64) as usize
        };
        let rounds = 20 * length + 40;
        let between_long = (rounds as u64 * length as u64 / REVERSING as u64) as usize + 1;
        for round in 0..rounds {
            let (a, b) = (below(length), below(length));
            if order[a] != order[b] {
                order.swap(a, b);
                if !(self.allows(&order, a) && self.allows(&order, b)) {
                    order.swap(a, b);
                }
            }
            let (a, b) = (below(length), below(length));
            let (first, last) =
                if round % between_long == 0 { (a.min(b), a.max(b)) } else { (a, (a + b % 8).min(length - 1)) };
            order[first..=last].reverse();
            if !(self.allows(&order, first) && self.allows(&order, last)) {
                order[first..=last].reverse();
            }
        }
        order
    }

    /// Whether the run of equal items around a position is short enough.
    fn allows(&self, order: &[u32], at: usize) -> bool {
        let is_alike = |kind: &&u32| **kind == order[at];
        let before = order[..at].iter().rev().take(self.most).take_while(is_alike).count();
        before + order[at..].iter().take(self.most + 1).take_while(is_alike).count() <= self.most
    }
}

#[test]
fn all_the_orders_of_a_short_list_are_equally_likely() {
    let lists: [(&[u32], usize, usize); 5] = [
        (&[0, 0, 2, 2], 1, 2),
        (&[0, 0, 2, 2, 4, 4], 1, 30),
        (&[0, 0, 0, 3, 3, 5], 1, 10),
        (&[0, 0, 0, 0, 0, 5, 5, 5], 2, 16),
        (&[0, 1, 2, 3], 1, 24),
    ];
    for (kinds, most, possible) in lists {
        let (orders, mut counts) = (Orders::new(kinds.to_vec(), most).unwrap(), std::collections::HashMap::new());
        (0..100 * possible as u64).for_each(|ticket| *counts.entry(orders.order(ticket)).or_insert(0.0) += 1.0);
        assert!(counts.keys().all(|order| order.chunk_by(u32::eq).all(|run| run.len() <= most)));
        let (chi_squared, freedom) = (
            counts.values().map(|count| (count - 100.0) * (count - 100.0) / 100.0).sum::<f64>(),
            possible as f64 - 1.0,
        );
        assert!(
            counts.len() == possible && chi_squared < freedom + 5.0 * (2.0 * freedom).sqrt(),
            "{kinds:?}: {counts:?}"
        );
    }
    assert_eq!(Orders::new(vec![0, 0, 0, 3], 1).unwrap_err(), (0, 3));
}
