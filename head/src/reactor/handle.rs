//! The queue through which the network's tasks run code on the reactor's thread.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

use tokio::sync::oneshot;
use tonic::Status;

use super::Reactor;
use crate::memory::Memory;
use crate::scheduler::JobKey;
use crate::search::Search;

pub(super) type Event = Box<dyn FnOnce(&mut Reactor) + Send>;

/// The searches of the running jobs, which tasks look up without waiting for the reactor.
#[derive(Debug, Clone, Default)]
pub(super) struct Searches(Arc<Mutex<HashMap<JobKey, Arc<Search>>>>);

impl Searches {
    pub fn lock(&self) -> MutexGuard<'_, HashMap<JobKey, Arc<Search>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs code on the reactor. Its queue needs no bound of its own, since each sender waits for its turn.
#[derive(Debug, Clone)]
pub struct Handle {
    pub(super) events: mpsc::Sender<Event>,
    pub(super) searches: Searches,
    /// The account that the reactor and the network's tasks share.
    pub memory: Memory,
}

impl Handle {
    /// Runs `action` on the reactor's thread, even if the caller stops waiting.
    pub async fn call<T: Send + 'static>(
        &self,
        action: impl FnOnce(&mut Reactor) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        let _ = self.events.send(Box::new(move |reactor| drop(reply.send(action(reactor)))));
        answer.await.map_err(|_| Status::unavailable("the head is stopping"))
    }

    /// The search of a job, while it runs.
    pub fn search(&self, key: JobKey) -> Option<Arc<Search>> {
        self.searches.lock().get(&key).cloned()
    }
}
