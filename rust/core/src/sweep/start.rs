//! The butterflies whose vertex of highest priority is one start.

use super::buckets::{Buckets, Hit};
use super::gather::{Gather, Segment};
use super::index::Index;
use super::kernels::Kernels;
use super::ledger::{Grain, Ledger, Payees};
use super::simd::with_simd;
use super::spokes::Spokes;
use super::{Job, plan};
use crate::priority::Vertex;
use crate::{Counts, Error};

/// What the kernels need to know of a start vertex.
pub(super) struct Start<'a> {
    pub index: &'a Index,
    pub spokes: &'a Spokes,
    pub segments: &'a [Segment],
}

impl Start<'_> {
    #[inline(always)]
    pub fn segment(&self, hit: &Hit) -> &Segment {
        &self.segments[hit.segment as usize]
    }
}

/// One thread's buffers, reused from one start vertex to the next.
#[derive(Default)]
pub(super) struct StartWorker {
    spokes: Spokes,
    pub gather: Gather,
    buckets: Buckets,
    kernels: Kernels,
    /// For the tables, each stretch's end vertex.
    ends: Vec<Vertex>,
}

impl StartWorker {
    /// Counts the butterflies of `start`, if there can be any, and credits them if asked to.
    pub fn count(
        &mut self,
        job: &Job,
        index: &Index,
        start: Vertex,
        credit: Option<(&Ledger, Grain)>,
    ) -> Result<Option<Counts>, Error> {
        let Self { spokes, gather, buckets, kernels, ends } = self;
        if !spokes.fill(index, start) {
            return Ok(None);
        }
        with_simd!(job.tuning.simd, simd => gather.run(simd, index, spokes, start));
        if gather.len < 2 {
            return Ok(None);
        }
        buckets.fill(index, gather, start, plan::light_wedges(job.tuning));
        let payees = credit.map(|(ledger, grain)| {
            if grain == Grain::Middle {
                return Payees { ledger, grain, vertices: &spokes.middles };
            }
            buckets.fill_ends(gather, ends);
            Payees { ledger, grain, vertices: ends }
        });
        let from = Start { index, spokes, segments: &gather.segments };
        with_simd!(job.tuning.simd, simd => kernels.count(simd, job, buckets, &from, payees.as_ref()))
            .map(Some)
    }
}
