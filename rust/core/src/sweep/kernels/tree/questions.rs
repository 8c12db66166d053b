//! What the tree is asked and told, a wedge at a time, in batches.
//!
//! An event has a few partners, and a loop over so few ends where the CPU cannot foresee. So they
//! are copied to a batch, eight at once, and one long loop answers all the batch. For that, every
//! question has the same steps, and one that adds nothing to the tree adds zero.

use fearless_simd::Simd;

use super::fenwick::Fenwick;
use crate::runtime::buffers::filled;
use crate::runtime::checkpoint;
use crate::sweep::kernels::word::Word;

/// How many partners are copied at once, and so how far a copy may read beyond them.
pub(super) const AT_ONCE: usize = 8;

/// Enough to make the loop long, and few enough to leave the L1 cache to the tree.
const CAPACITY: usize = 256;

/// Events as one end of a wedge, in columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Partners<T> {
    /// Their moments, counted from where the window set out.
    pub positions: T,
    pub weights: T,
}

/// A sum over wedges, each times its weight: of the wedges that start after its partner's moment,
/// and at it. Each is by their direction.
pub(super) type Answer<W> = [[W; 2]; 2];

pub(super) struct Questions<S, W: Word, const LEVELS: usize> {
    simd: S,
    len: usize,
    batch: Box<Batch<W, LEVELS>>,
}

struct Batch<W: Word, const LEVELS: usize> {
    tree: Fenwick<W, LEVELS>,
    wedges: Partners<[u32; CAPACITY + AT_ONCE]>,
    addends: [W; CAPACITY + AT_ONCE],
    /// Which of `answers` each goes to.
    sinks: [u32; CAPACITY + AT_ONCE],
    answers: Vec<Answer<W::Wide>>,
}

impl<S: Simd, W: Word, const LEVELS: usize> Questions<S, W, LEVELS> {
    #[inline(always)]
    pub fn new(simd: S, positions: usize, sinks: usize) -> Self {
        let column = [0; CAPACITY + AT_ONCE];
        let batch = Box::new(Batch {
            tree: Fenwick::new(positions),
            wedges: Partners { positions: column, weights: column },
            addends: [W::ZERO; CAPACITY + AT_ONCE],
            sinks: column,
            answers: filled(Answer::default(), sinks),
        });
        Self { simd, len: 0, batch }
    }

    /// Asks about the first `count` of `partners`, each of whose edges makes `weight` wedges. After
    /// its own question, each wedge adds `unit` to the tree.
    #[inline(always)]
    pub fn ask(
        &mut self,
        partners: Partners<&[u32]>,
        count: usize,
        weight: u32,
        unit: W,
        sink: usize,
    ) {
        let mut done = 0;
        loop {
            if self.len >= CAPACITY {
                self.batch.answer(self.simd, std::mem::take(&mut self.len));
            }
            let (from, to) =
                (done..done + AT_ONCE, self.len % CAPACITY..self.len % CAPACITY + AT_ONCE);
            let mut weights = [0; AT_ONCE];
            weights.copy_from_slice(&partners.weights[from.clone()]);
            let mut addends = [W::ZERO; AT_ONCE];
            for at in 0..AT_ONCE {
                weights[at] = weights[at].wrapping_mul(weight);
                addends[at] = W::of(weights[at]) * unit;
            }
            self.batch.wedges.positions[to.clone()].copy_from_slice(&partners.positions[from]);
            self.batch.wedges.weights[to.clone()].copy_from_slice(&weights);
            self.batch.addends[to.clone()].copy_from_slice(&addends);
            self.batch.sinks[to].fill(sink as u32);
            self.len += AT_ONCE.min(count - done);
            done += AT_ONCE;
            if done >= count {
                return;
            }
        }
    }

    /// The answers to all that has been asked.
    #[inline(always)]
    pub fn answers(&mut self) -> &mut [Answer<W::Wide>] {
        self.batch.answer(self.simd, std::mem::take(&mut self.len));
        &mut self.batch.answers
    }
}

impl<W: Word, const LEVELS: usize> Batch<W, LEVELS> {
    #[inline(never)]
    fn answer<S: Simd>(&mut self, simd: S, len: usize) {
        checkpoint(len);
        simd.vectorize(
            #[inline(always)]
            || self.answer_each(len),
        );
    }

    #[inline(always)]
    fn answer_each(&mut self, len: usize) {
        let (weights, sinks) = (&self.wedges.weights[..len], &self.sinks[..len]);
        let answers = &mut self.answers[..];
        self.tree.ask_and_add(
            &self.wedges.positions[..len],
            &self.addends[..len],
            #[inline(always)]
            |number, found| {
                let (answer, weight) = (&mut answers[sinks[number] as usize], weights[number]);
                for (sums, found) in answer.iter_mut().zip(found) {
                    sums[0] += W::Wide::of(weight) * found.half(0).widen();
                    sums[1] += W::Wide::of(weight) * found.half(1).widen();
                }
            },
        );
    }
}
