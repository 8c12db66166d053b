//! Where the listing algorithms put their butterflies.

use super::{Request, Row};
use crate::Error;

/// Butterflies, as columns.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Batch {
    /// The type of each.
    pub types: Vec<i8>,
    /// Four columns end to end: every first row, then every second row, and so on.
    pub rows: Vec<Row>,
}

/// Fills a batch, and hands it on the moment that it is full.
pub(crate) struct Output<'a> {
    /// As large as it will be when full. Only `len` butterflies are set.
    batch: Batch,
    len: usize,
    batch_size: usize,
    /// How many may follow this batch.
    remaining: u64,
    /// Returns once another batch is wanted.
    deliver: &'a dyn Fn(Batch) -> Result<(), Error>,
}

impl<'a> Output<'a> {
    /// Fails with [`Error::Stopped`] if the limit leaves nothing to list, now or at a later push.
    pub fn new(
        request: &Request,
        deliver: &'a dyn Fn(Batch) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let Request { batch_size, limit, .. } = *request;
        let mut output =
            Self { batch: Batch::default(), len: 0, batch_size, remaining: limit, deliver };
        output.start_batch(request.first_batch_size)?;
        Ok(output)
    }

    fn start_batch(&mut self, size: usize) -> Result<(), Error> {
        let size = self.remaining.min(size.min(self.batch_size) as u64) as usize;
        self.remaining -= size as u64;
        (self.batch, self.len) = (Batch { types: vec![0; size], rows: vec![0; 4 * size] }, 0);
        if size == 0 { Err(Error::Stopped) } else { Ok(()) }
    }

    #[cold]
    fn deliver_full(&mut self) -> Result<(), Error> {
        let size = std::mem::take(&mut self.len);
        (self.deliver)(std::mem::take(&mut self.batch))?;
        self.start_batch(2 * size)
    }

    /// Delivers the last batch, which is not full.
    pub fn finish(self) -> Result<(), Error> {
        let Self { batch: Batch { mut types, rows }, len, .. } = self;
        if len == 0 {
            return Ok(());
        }
        let rows = rows.chunks(types.len()).flat_map(|column| &column[..len]).copied().collect();
        types.truncate(len);
        (self.deliver)(Batch { types, rows })
    }

    /// One butterfly: its type, and its rows in time order.
    #[inline(always)]
    pub fn push(&mut self, kind: usize, rows: [Row; 4]) -> Result<(), Error> {
        let (at, size) = (self.len, self.batch.types.len());
        self.batch.types[at] = kind as i8;
        for (column, row) in rows.into_iter().enumerate() {
            self.batch.rows[column * size + at] = row;
        }
        self.len = at + 1;
        if self.len == size { self.deliver_full() } else { Ok(()) }
    }

    /// Butterflies that differ only in their last row.
    #[inline(always)]
    pub fn push_run(&mut self, kind: usize, head: [Row; 3], lasts: &[Row]) -> Result<(), Error> {
        // Below this, setting up five fills costs more than they save.
        const LONG_RUN: usize = 8;
        if lasts.len() >= LONG_RUN {
            return self.push_long_run(kind, head, lasts);
        }
        lasts.iter().try_for_each(|&last| self.push(kind, [head[0], head[1], head[2], last]))
    }

    #[inline(never)]
    fn push_long_run(
        &mut self,
        kind: usize,
        head: [Row; 3],
        mut lasts: &[Row],
    ) -> Result<(), Error> {
        while !lasts.is_empty() {
            let (at, size) = (self.len, self.batch.types.len());
            let now;
            (now, lasts) = lasts.split_at(lasts.len().min(size - at));
            self.batch.types[at..][..now.len()].fill(kind as i8);
            for (column, row) in head.into_iter().enumerate() {
                self.batch.rows[column * size + at..][..now.len()].fill(row);
            }
            self.batch.rows[3 * size + at..][..now.len()].copy_from_slice(now);
            self.len += now.len();
            if self.len == size {
                self.deliver_full()?;
            }
        }
        Ok(())
    }
}
