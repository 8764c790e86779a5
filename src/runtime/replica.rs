//! State that each process holds once, and changes in place.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

/// The right to change the state. Only a leader writes, inside [`replicate`](super::Flow::replicate) and so while the
/// other workers wait for its result. The lock is therefore never contended.
#[derive(Clone)]
pub struct Replica<T>(Arc<RwLock<T>>);

/// The right to read a [`Replica`].
#[derive(Clone)]
pub struct View<T>(Arc<RwLock<T>>);

// A poisoned lock means that a worker has panicked, which fails the run already.
impl<T> Replica<T> {
    pub fn new(state: T) -> Self {
        Self(Arc::new(RwLock::new(state)))
    }

    pub fn view(&self) -> View<T> {
        View(self.0.clone())
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> View<T> {
    pub fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }
}
