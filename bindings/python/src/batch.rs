//! Many texts on many threads. Only the calling thread touches Python objects, and it cuts when it has none to make.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crossbeam_channel::{Receiver, Sender, unbounded};
use duanci_core::error::memory::{check_for, filled, reserve};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::engine::Engine;
use crate::error::{OrRaise, growing};
use crate::handle::Handle;
use crate::objects::list;
use crate::strings::{Strings, encode};

/// The characters in a job: enough to outweigh handing it over, and few enough for its tokens to stay in the cache.
const SMALLEST_JOB: usize = 1 << 12;
const LARGEST_JOB: usize = 1 << 15;
const JOBS_A_BATCH: usize = 64;
/// Enough that a worker never waits while the calling thread is busy.
const JOBS_A_THREAD: usize = 4;
/// More than the stack and the first allocations of a thread.
const THREAD_ROOM: usize = 4 << 20;

/// Neighbouring texts, and then their tokens.
#[derive(Default)]
struct Job<'a> {
    first: usize,
    texts: Vec<Cow<'a, [u8]>>,
    tokens: Vec<duanci::Token>,
    counts: Vec<usize>,
}

type Outcome<'a> = std::thread::Result<duanci::Result<Job<'a>>>;

impl<'a> Job<'a> {
    /// A panic is handed to the calling thread, which would otherwise wait for this job for ever.
    fn run(mut self, handle: &mut Handle) -> Outcome<'a> {
        catch_unwind(AssertUnwindSafe(|| {
            self.tokens.clear();
            self.counts.clear();
            for text in &self.texts {
                let tokens = handle.run(text)?;
                reserve(&mut self.tokens, tokens.len())?;
                reserve(&mut self.counts, 1)?;
                self.tokens.extend_from_slice(tokens);
                self.counts.push(tokens.len());
            }
            Ok(self)
        }))
    }

    fn write_lists<'py>(
        &self,
        py: Python<'py>,
        engine: &Engine,
        lists: &mut [Option<Bound<'py, PyList>>],
    ) -> PyResult<()> {
        let (_paused, mut strings, mut rest) = (PausedCollector::new(py), Strings::borrow(py), &self.tokens[..]);
        for ((text, &count), list) in self.texts.iter().zip(&self.counts).zip(&mut lists[self.first..]) {
            let tokens;
            (tokens, rest) = rest.split_at(count);
            *list = Some(engine.list(&mut strings, text, tokens)?);
        }
        Ok(())
    }
}

pub fn cut<'py>(
    py: Python<'py>,
    engine: &Engine,
    texts: &[Bound<'py, PyString>],
    threads: usize,
) -> PyResult<Bound<'py, PyList>> {
    let mut lengths = growing(|| filled(0, texts.len()))?;
    for (length, text) in lengths.iter_mut().zip(texts) {
        *length = text.code_point_len()?;
    }
    let (total, longest) = (lengths.iter().sum::<usize>(), lengths.iter().copied().max().unwrap_or(0));
    let job_size = (total / JOBS_A_BATCH).clamp(SMALLEST_JOB, LARGEST_JOB);
    let threads = threads.min(total / job_size).min(texts.len()).max(1);
    let lend = || engine.handles.lend(longest.saturating_mul(3)).or_raise();
    let (mut own, mut others) = (lend()?, (1..threads).map(|_| lend()).collect::<PyResult<Vec<_>>>()?);
    // The outer list comes first, so that making it sets off no collection of the inner ones.
    let (result, mut lists) =
        (list(py, texts.len(), |_| Ok(py.None().into_bound(py)))?, growing(|| filled(None, texts.len()))?);

    std::thread::scope(|scope| -> PyResult<()> {
        // Leaving this closure drops the sender of jobs, which ends the workers.
        let ((submit, jobs), (finish, finished)) = (unbounded::<Job<'_>>(), unbounded());
        for handle in &mut others {
            let (jobs, finish) = (jobs.clone(), finish.clone());
            // Where threads cannot be had, this one does the work. A thread aborts if its first allocations fail.
            let start = || std::thread::Builder::new().spawn_scoped(scope, move || work(handle, &jobs, &finish));
            if check_for(THREAD_ROOM).is_err() || start().is_err() {
                break;
            }
        }
        let (mut next, mut unfinished, mut spare) = (0, 0, None);
        while next < texts.len() || unfinished > 0 {
            while next < texts.len() && unfinished < JOBS_A_THREAD * threads {
                let (mut job, mut size) = (Job { first: next, ..spare.take().unwrap_or_default() }, 0);
                job.texts.clear();
                while next < texts.len() && size < job_size {
                    reserve(&mut job.texts, 1).or_raise()?;
                    job.texts.push(encode(&texts[next])?);
                    (size, next) = (size + lengths[next] + 1, next + 1);
                }
                submit.send(job).expect("this thread holds a receiver");
                unfinished += 1;
            }
            let outcome = finished.try_recv().unwrap_or_else(|_| {
                py.detach(|| match jobs.try_recv() {
                    Ok(job) => job.run(&mut own),
                    Err(_) => finished.recv().expect("this thread holds a sender"),
                })
            });
            let job = outcome.unwrap_or_else(|panic| resume_unwind(panic)).or_raise()?;
            job.write_lists(py, engine, &mut lists)?;
            (unfinished, spare) = (unfinished - 1, Some(job));
            py.check_signals()?;
        }
        Ok(())
    })?;
    lists.into_iter().enumerate().try_for_each(|(place, list)| result.set_item(place, list))?;
    Ok(result)
}

fn work<'a>(handle: &mut Handle, jobs: &Receiver<Job<'a>>, finish: &Sender<Outcome<'a>>) {
    for job in jobs {
        if finish.send(job.run(handle)).is_err() {
            break;
        }
    }
}

/// New lists of strings hold no cycles, yet making many would have the collector walk them again and again.
/// No Python code runs during the pause, so none can see it.
struct PausedCollector<'py> {
    was_enabled: bool,
    _attached: Python<'py>,
}

impl<'py> PausedCollector<'py> {
    fn new(py: Python<'py>) -> Self {
        // SAFETY: `py` shows that this thread holds the GIL.
        Self { was_enabled: unsafe { pyo3::ffi::PyGC_Disable() } != 0, _attached: py }
    }
}

impl Drop for PausedCollector<'_> {
    fn drop(&mut self) {
        if self.was_enabled {
            // SAFETY: as in `new`.
            unsafe { pyo3::ffi::PyGC_Enable() };
        }
    }
}
