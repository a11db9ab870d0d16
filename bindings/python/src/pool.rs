//! The library's handles serve one thread each. A pool lends one to each call.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

/// A handle that has seen a longer text is dropped, with its large buffers.
const LONGEST_KEPT: usize = 1 << 20;

/// Nobody waits for the lock: a call that finds it taken makes a handle. So a `fork` at any moment is safe.
pub struct Pool<T> {
    idle: Mutex<Vec<Box<T>>>,
    make: Box<dyn Fn() -> duanci::Result<T> + Send + Sync>,
}

impl<T> Pool<T> {
    /// Makes the first handle at once, so that bad settings fail here.
    pub fn new(make: impl Fn() -> duanci::Result<T> + Send + Sync + 'static) -> duanci::Result<Self> {
        Ok(Self { idle: Mutex::new(vec![Box::new(make()?)]), make: Box::new(make) })
    }

    /// A handle for texts of up to `longest` bytes.
    #[inline]
    pub fn lend(&self, longest: usize) -> duanci::Result<Lease<'_, T>> {
        let idle = self.idle.try_lock().ok().and_then(|mut idle| idle.pop());
        let handle = match idle {
            Some(handle) => handle,
            None => Box::new((self.make)()?),
        };
        Ok(Lease { handle: Some(handle), home: (longest <= LONGEST_KEPT).then_some(&self.idle) })
    }
}

pub struct Lease<'a, T> {
    handle: Option<Box<T>>,
    home: Option<&'a Mutex<Vec<Box<T>>>>,
}

impl<T> Deref for Lease<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.handle.as_ref().expect("only dropping takes it")
    }
}

impl<T> DerefMut for Lease<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.handle.as_mut().expect("only dropping takes it")
    }
}

impl<T> Drop for Lease<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(Ok(mut idle)) = self.home.filter(|_| !std::thread::panicking()).map(Mutex::try_lock) {
            idle.extend(self.handle.take());
        }
    }
}
