//! Ctrl-C and SIGTERM, turned into a request to stop.
//!
//! Until [`listen`] is called, they end the process as usual. So a short run pays nothing for them.

use std::sync::Once;
use std::sync::atomic::{AtomicU8, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};

static RECEIVED: AtomicU8 = AtomicU8::new(0);

/// The signal that asked the process to stop, if any has.
pub(crate) fn signal() -> Option<u8> {
    Some(RECEIVED.load(Ordering::Relaxed)).filter(|&signal| signal != 0)
}

/// From now on the first signal only asks to stop, and a later one ends the process.
pub(crate) fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(start);
}

#[cfg(unix)]
fn start() {
    use std::time::{Duration, Instant};

    /// `timeout` and its like signal both the process and its group. That is one request.
    const ECHO: Duration = Duration::from_millis(500);

    // The thread comes first: if it cannot start, the signals keep their usual effect.
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().name("signals".into()).spawn(move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        drop(ready);
        let mut first = None;
        for signal in &mut signals {
            RECEIVED.store(signal as u8, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    let _ = wait.recv();
}

#[cfg(not(unix))]
fn start() {
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    let asked = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register_conditional_default(signal, asked.clone());
        let _ = signal_hook::flag::register(signal, asked.clone());
    }
    std::thread::spawn(move || {
        while !asked.load(Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        RECEIVED.store(SIGINT as u8, Ordering::Relaxed);
    });
}
