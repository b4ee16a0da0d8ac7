//! A line on the terminal that says what a long build is doing.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// A build that ends sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1B[K";

/// The line is erased when this is dropped.
pub struct Progress(Option<(Sender<&'static str>, JoinHandle<()>)>);

impl Progress {
    /// Shows nothing unless standard error is a terminal.
    pub fn since(start: Instant) -> Progress {
        if !io::stderr().is_terminal()
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
        {
            return Progress(None);
        }
        let (sender, stages) = mpsc::channel();
        let draw = move || {
            let (mut stage, mut is_shown) = ("", false);
            loop {
                match stages.recv_timeout(TICK) {
                    Ok(next) => stage = next,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                if start.elapsed() > DELAY {
                    let seconds = start.elapsed().as_secs_f64();
                    let line = format!("{ERASE_LINE}compiling: {seconds:.1} s, {stage}");
                    is_shown = io::stderr().write_all(line.as_bytes()).is_ok();
                }
            }
            if is_shown {
                let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
            }
        };
        Progress(thread::Builder::new().spawn(draw).ok().map(|thread| (sender, thread)))
    }

    pub fn show(&self, stage: &'static str) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(stage);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
