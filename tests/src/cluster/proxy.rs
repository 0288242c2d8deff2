//! A proxy in front of a head that passes only so many bytes towards it.
//!
//! A satellite behind it cannot finish a job, however the machine schedules it. So a test can strike
//! in the middle of a job without guessing at times.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::thread;

use super::wait_until;

/// The relay. Dropping it opens it.
pub struct Proxy {
    /// The address to dial in place of the head's.
    pub url: String,
    allowance: Arc<AtomicUsize>,
}

impl Proxy {
    pub(super) fn new(head: &str, bytes: usize) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let proxy = Self { url, allowance: Arc::new(AtomicUsize::new(bytes)) };
        let (head, allowance) = (head.to_owned(), proxy.allowance.clone());
        thread::spawn(move || {
            for peer in listener.incoming().flatten() {
                let Ok(head) = TcpStream::connect(&head) else { continue };
                relay(&peer, &head, allowance.clone());
                relay(&head, &peer, Arc::new(AtomicUsize::new(usize::MAX)));
            }
        });
        proxy
    }

    /// Waits until its bytes are spent.
    #[track_caller]
    pub fn wait_until_shut(&self) {
        wait_until("the proxy shuts", || self.allowance.load(SeqCst) == 0);
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.allowance.store(usize::MAX, SeqCst);
    }
}

fn relay(from: &TcpStream, to: &TcpStream, allowance: Arc<AtomicUsize>) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    thread::spawn(move || {
        let mut buffer = [0; 8 << 10];
        let mut pass = || -> io::Result<usize> {
            to.set_nodelay(true)?;
            wait_until("the proxy opens", || allowance.load(SeqCst) > 0);
            let bytes = from.read(&mut buffer)?;
            allowance.update(SeqCst, SeqCst, |left| left.saturating_sub(bytes));
            to.write_all(&buffer[..bytes]).map(|()| bytes)
        };
        while pass().is_ok_and(|bytes| bytes > 0) {}
        to.shutdown(Shutdown::Write)
    });
}
