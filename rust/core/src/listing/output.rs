//! Where the listing algorithms put their butterflies.

use std::ops::Range;

use super::{Request, Row};
use crate::run::memory;
use crate::{Error, Run};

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
        Self::ensure_room(size)?;
        (self.batch, self.len) = (Batch { types: vec![0; size], rows: vec![0; 4 * size] }, 0);
        if size == 0 { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Batches of the usual size come too often for a system call each.
    fn ensure_room(size: usize) -> Result<(), Error> {
        let bytes = size * (size_of::<i8>() + 4 * size_of::<Row>());
        if size > Run::LIGHT_STEPS { memory::ensure(bytes) } else { Ok(()) }
    }

    #[cold]
    fn deliver_full(&mut self) -> Result<(), Error> {
        let size = std::mem::take(&mut self.len);
        (self.deliver)(std::mem::take(&mut self.batch))?;
        self.start_batch(2 * size)
    }

    /// Delivers the last batch, which is not full.
    pub fn finish(self) -> Result<(), Error> {
        let Self { batch: Batch { mut types, mut rows }, len, .. } = self;
        if len == 0 {
            return Ok(());
        }
        (1..4).for_each(|at| rows.copy_within(at * types.len()..at * types.len() + len, at * len));
        rows.truncate(4 * len);
        rows.shrink_to_fit();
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
        if lasts.len() < LONG_RUN {
            let [a, b, c] = head;
            return lasts.iter().try_for_each(|&last| self.push(kind, [a, b, c, last]));
        }
        self.push_many(lasts.len(), |part, types, [a, b, c, d]| {
            types.fill(kind as i8);
            [a, b, c].into_iter().zip(head).for_each(|(column, row)| column.fill(row));
            d.copy_from_slice(&lasts[part]);
        })
    }

    /// `count` butterflies. `write` is given a part of `0..count`, and the room for that part.
    #[inline(never)]
    pub fn push_many(
        &mut self,
        count: usize,
        write: impl Fn(Range<usize>, &mut [i8], [&mut [Row]; 4]),
    ) -> Result<(), Error> {
        let mut done = 0;
        while done < count {
            let (at, size) = (self.len, self.batch.types.len());
            let now = (count - done).min(size - at);
            let (front, back) = self.batch.rows.split_at_mut(2 * size);
            let ((a, b), (c, d)) = (front.split_at_mut(size), back.split_at_mut(size));
            let columns = [a, b, c, d].map(|column| &mut column[at..at + now]);
            write(done..done + now, &mut self.batch.types[at..at + now], columns);
            (self.len, done) = (at + now, done + now);
            if self.len == size {
                self.deliver_full()?;
            }
        }
        Ok(())
    }
}
