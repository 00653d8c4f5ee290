//! Results on standard output; progress and notices on standard error. Either may be closed.
//! No control character from a name gets past here.

use crate::output::{printable, write_to_standard_output};
use anyhow::Result;
use clap::error::ErrorKind;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::time::{Duration, Instant};

static FAILURE: AtomicU8 = AtomicU8::new(1);

/// For a command whose status 1 means something else.
pub fn fail_with(status: u8) {
    FAILURE.store(status, Relaxed);
}

/// The status with which the process ends if it fails.
pub fn failure() -> u8 {
    FAILURE.load(Relaxed)
}

pub fn print(text: &str) -> Result<()> {
    write_to_standard_output(printable(text, &['\n']).as_bytes())
}

pub fn tell(text: &str) {
    _ = std::io::stderr().write_all(printable(text, &['\n']).as_bytes());
}

pub fn error(error: &anyhow::Error) {
    tell(&format!("error: {}\n", one_message(&format!("{error:#}"))));
}

pub fn warn(warning: &str) {
    tell(&format!("warning: {}\n", one_message(warning)));
}

/// For what the parser cannot see by itself. Ends the process, with the status for wrong usage.
pub fn wrong_usage(message: &str) -> ! {
    let message = one_message(message);
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n\nFor more information, try '--help'.\n")).exit()
}

/// A message's own further lines are indented, so a line end in a name cannot start another message.
fn one_message(message: &str) -> String {
    clipped(message).split("\n  ").map(|line| printable(line, &[])).collect::<Vec<_>>().join("\n  ")
}

/// A name can be a megabyte long, and the cause comes after it.
fn clipped(message: &str) -> String {
    const KEPT: usize = 1500;
    let length = message.chars().count();
    if length <= 2 * KEPT {
        return message.to_owned();
    }
    message.chars().take(KEPT).chain(" … ".chars()).chain(message.chars().skip(length - KEPT)).collect()
}

/// On a terminal, the seconds that a phase has taken so far. It goes when it is dropped.
pub fn clock(what: &'static str, is_quiet: bool) -> ProgressBar {
    let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
    let bar = bar.with_style(style("{msg} {elapsed}")).with_message(what).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// A clock with a bar.
pub fn progress(what: &'static str, count: usize, unit: &'static str, is_quiet: bool) -> ProgressBar {
    let bar = clock(what, is_quiet);
    count_to(&bar, count, unit);
    bar
}

pub fn count_to(bar: &ProgressBar, count: usize, unit: &'static str) {
    bar.set_style(style("{msg} {elapsed} {wide_bar} {pos}/{len} {prefix}"));
    bar.set_prefix(unit);
    bar.set_length(count as u64);
}

/// Starts to count something else, of which the total is not known.
pub fn count_on(bar: &ProgressBar, what: &'static str, unit: &'static str) {
    bar.set_style(style("{msg} {elapsed} {pos} {prefix}"));
    bar.set_message(what);
    bar.set_prefix(unit);
    bar.set_position(0);
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

/// The time of each phase of a run.
pub struct Phases {
    last: Instant,
    times: Vec<String>,
}

impl Phases {
    pub fn start() -> Phases {
        Phases { last: Instant::now(), times: Vec::new() }
    }

    /// Ends a phase, and returns its seconds.
    pub fn end(&mut self, phase: &str) -> f64 {
        let seconds = std::mem::replace(&mut self.last, Instant::now()).elapsed().as_secs_f64();
        self.times.push(format!("{phase} {seconds:.3} s"));
        seconds
    }

    pub fn summary(&self) -> String {
        self.times.join(", ")
    }
}
