//! A rayon pool that is kept between calls.
//!
//! Rayon's global pool has one size and does not survive a fork, and a new pool for each call would
//! cost a stream more than a small batch does.

use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{mem, process, thread};

use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

use crate::{Error, Run};

/// How long a thread stays awake with nothing to do. To wake one takes about as long, and a
/// stream's next batch often comes sooner.
const LINGER: Duration = Duration::from_micros(250);

/// Only ever tried, never waited for: a fork may copy it while another thread holds it.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

struct Pool {
    threads: ThreadPool,
    process: u32,
}

impl Pool {
    /// A pool that no other call is using, with a number of threads in `sizes`.
    fn take(sizes: RangeInclusive<usize>) -> Result<Self, Error> {
        let (process, size) = (process::id(), *sizes.start());
        match IDLE.try_lock().ok().and_then(|mut idle| idle.take()) {
            // Its threads stayed in the parent, and so did whoever holds its locks.
            Some(pool) if pool.process != process => mem::forget(pool),
            Some(pool) if sizes.contains(&pool.threads.current_num_threads()) => return Ok(pool),
            _ => {}
        }
        let builder = ThreadPoolBuilder::new().thread_name(|number| format!("tbfc-{number}"));
        Ok(Self { threads: builder.num_threads(size).build()?, process })
    }

    fn put_back(self) {
        if let Ok(mut idle) = IDLE.try_lock() {
            *idle = Some(self);
        }
    }
}

fn linger(is_over: impl Fn() -> bool) {
    let started = Instant::now();
    while !is_over() && started.elapsed() < LINGER {
        thread::yield_now();
    }
}

/// Applies `work` to each of `shares` on a thread of its own. The first is the caller's,
/// which then calls `waiting` now and then until the others are done.
pub(crate) fn map<S: Send, T: Send>(
    shares: impl IntoIterator<Item = S>,
    work: impl Fn(S) -> T + Sync,
    waiting: impl Fn(),
) -> Result<Vec<T>, Error> {
    let mut shares = shares.into_iter();
    let (own, others) = (shares.next(), shares.collect::<Vec<_>>());
    if others.is_empty() {
        return Ok(own.map(work).into_iter().collect());
    }
    let pool = Pool::take(others.len()..=usize::MAX)?;
    let mut results: Vec<Option<T>> = others.iter().map(|_| None).collect();
    let (work, running) = (&work, &AtomicUsize::new(others.len()));
    let own = pool.threads.in_place_scope(|scope| {
        let (working, finished) = mpsc::channel::<()>();
        for (share, result) in others.into_iter().zip(&mut results) {
            let working = working.clone();
            scope.spawn(move |_| {
                *result = Some(work(share));
                drop(working);
                running.fetch_sub(1, Relaxed);
                rayon::spawn(|| linger(|| rayon::yield_now() == Some(Yield::Executed)));
            });
        }
        drop(working);
        let own = own.map(work);
        linger(|| running.load(Relaxed) == 0);
        while finished.recv_timeout(Run::WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            waiting();
        }
        own
    });
    pool.put_back();
    Ok(own.into_iter().chain(results.into_iter().flatten()).collect())
}

/// Runs `a` on the caller's thread and `b` on another.
pub(crate) fn join<A, B: Send>(
    a: impl FnOnce() -> A,
    b: impl FnOnce() -> B + Send,
) -> Result<(A, B), Error> {
    let (pool, mut other) = (Pool::take(1..=usize::MAX)?, None);
    let own = pool.threads.in_place_scope(|scope| {
        scope.spawn(|_| other = Some(b()));
        a()
    });
    pool.put_back();
    Ok((own, other.expect("a scope waits for its work")))
}

/// Runs `work` in a pool of exactly `size` threads, where it may spawn more.
pub(crate) fn install<T: Send>(size: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let pool = Pool::take(size..=size)?;
    let result = pool.threads.install(work);
    pool.put_back();
    Ok(result)
}
