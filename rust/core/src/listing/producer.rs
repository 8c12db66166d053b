//! The thread behind a listing. It makes one batch for each ticket that it is sent.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{io, process, thread};

use super::{Batch, Output, Request};
use crate::{Error, Run};

/// The outcome of waiting for a batch.
#[derive(Debug, PartialEq, Eq)]
pub enum Next {
    /// The next butterflies. Never empty.
    Batch(Batch),
    /// The batch is still being made.
    NotYet,
    /// There are no more.
    End,
}

/// A lazy list of butterflies. Dropping it stops the work.
pub struct Listing {
    run: Arc<Run>,
    tickets: Sender<()>,
    /// The thread's last message is an error or [`Next::End`].
    results: Receiver<Result<Next, Error>>,
    has_asked: bool,
    has_ended: bool,
    process: u32,
}

impl Listing {
    /// Nothing is searched before the first [`Listing::next`]. From then on, if `run` allows a
    /// second thread, the search stays one batch ahead of the caller.
    pub fn new(request: Request, run: Run) -> Result<Self, Error> {
        let run = Arc::new(run);
        let (tickets, ticket_box) = mpsc::channel();
        let (sender, results) = mpsc::channel();
        let shared = Arc::clone(&run);
        thread::Builder::new().name("tbfc-listing".into()).spawn(move || {
            let wait = || ticket_box.recv().map_err(|_| Error::Stopped);
            let deliver = |batch| {
                sender.send(Ok(Next::Batch(batch))).map_err(|_| Error::Stopped)?;
                wait()
            };
            let outcome = wait().and_then(|()| {
                let mut output = Output::new(&request, &deliver)?;
                shared.catch(|| request.list(&shared, &mut output))?;
                output.finish()
            });
            drop(request);
            // If nobody listens any more, nobody needs to know.
            let _ = sender.send(match outcome {
                Ok(()) | Err(Error::Stopped) => Ok(Next::End),
                Err(error) => Err(error),
            });
        })?;
        let process = process::id();
        Ok(Self { run, tickets, results, has_asked: false, has_ended: false, process })
    }

    /// Waits up to `patience` for the next batch.
    pub fn next(&mut self, patience: Duration) -> Result<Next, Error> {
        let lost = |why| Err(io::Error::other(why).into());
        if self.has_ended {
            return Ok(Next::End);
        }
        if process::id() != self.process {
            return lost("a listing cannot go on in a forked process");
        }
        self.ask();
        let result = match self.results.recv_timeout(patience) {
            Ok(result) => result,
            Err(RecvTimeoutError::Timeout) => return Ok(Next::NotYet),
            Err(RecvTimeoutError::Disconnected) => return lost("the listing ended early"),
        };
        (self.has_asked, self.has_ended) = (false, matches!(result, Ok(Next::End)));
        if self.run.threads() > 1 {
            self.ask();
        }
        result
    }

    /// The share of the search that is done, if its run is measured.
    pub fn done(&self) -> f64 {
        self.run.done()
    }

    /// Ends the search, and with it the list.
    pub fn stop(&mut self) {
        self.run.stop();
        self.has_ended = true;
        if process::id() == self.process {
            // Wakes the thread, if it is waiting.
            self.ask();
        }
    }

    fn ask(&mut self) {
        if !std::mem::replace(&mut self.has_asked, true) {
            // A thread that has ended has left its last message.
            let _ = self.tickets.send(());
        }
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        self.run.stop();
    }
}
