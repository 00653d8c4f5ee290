//! Lets threads produce the parts of several files at once, while the files get them in order and
//! memory stays bounded.

use super::staging::Staged;
use crate::analysis::must::in_parallel;
use anyhow::{Result, bail};
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, Once, PoisonError};

/// Small enough to stay in the processor's cache between being filled and being written.
const CHUNK_BYTES: usize = 256 << 10;
/// How much may wait for its turn. Past that, threads wait instead.
const MAX_WAITING_BYTES: usize = 16 << 20;

const GIGABYTE: u64 = 1_000_000_000;

/// Hears how the writing goes.
pub struct Listener<'a> {
    pub on_part: &'a (dyn Fn() + Sync),
    /// Called at most once, with the bytes so far, if the files are on their way to a gigabyte.
    pub on_large: &'a (dyn Fn(u64) + Sync),
}

/// Parts differ so much in size that only a clear case is told early.
fn is_on_the_way_to_a_gigabyte(size: u64, parts_begun: usize, parts: usize) -> bool {
    size > GIGABYTE / 10 * 9 || size > GIGABYTE / 4 && size / parts_begun as u64 * parts as u64 > 2 * GIGABYTE
}

/// What a later part has produced so far.
#[derive(Default)]
struct Waiting {
    /// Each with its file.
    chunks: Vec<(usize, Vec<u8>)>,
    is_complete: bool,
}

#[derive(Default)]
struct Queue {
    /// The part whose chunks go straight to the files.
    turn: usize,
    waiting: BTreeMap<usize, Waiting>,
    waiting_bytes: usize,
    has_failed: bool,
}

struct Shared<'a> {
    listener: &'a Listener<'a>,
    parts: usize,
    told_large: Once,
    files: Mutex<Vec<Staged>>,
    queue: Mutex<Queue>,
    changed: Condvar,
    /// Empty buffers of full size. A new one would be copied each time that it grows.
    spare: Mutex<Vec<Vec<u8>>>,
}

impl Shared<'_> {
    fn write(&self, part: usize, file: usize, bytes: &[u8]) -> Result<()> {
        let mut files = lock(&self.files);
        let size = files.iter().map(Staged::size).sum();
        if is_on_the_way_to_a_gigabyte(size, part + 1, self.parts) {
            self.told_large.call_once(|| (self.listener.on_large)(size));
        }
        files[file].write(bytes)
    }

    fn buffer(&self) -> Vec<u8> {
        lock(&self.spare).pop().unwrap_or_else(|| Vec::with_capacity(CHUNK_BYTES + CHUNK_BYTES / 16))
    }

    fn recycle(&self, mut buffer: Vec<u8>) {
        buffer.clear();
        lock(&self.spare).extend((buffer.capacity() >= CHUNK_BYTES).then_some(buffer));
    }
}

/// One part's way to the files.
pub struct Part<'a> {
    shared: &'a Shared<'a>,
    number: usize,
    buffers: Vec<Vec<u8>>,
    is_finished: bool,
}

/// Runs `produce` for the parts `0..count`, and returns the files with the parts' results.
pub fn write_in_order<T: Send>(
    files: Vec<Staged>,
    count: usize,
    listener: &Listener,
    produce: impl Fn(usize, &mut Part) -> Result<T> + Sync,
) -> Result<(Vec<Staged>, Vec<T>)> {
    let file_count = files.len();

    let shared = Shared {
        listener,
        parts: count,
        told_large: Once::new(),
        files: Mutex::new(files),
        queue: Mutex::default(),
        changed: Condvar::new(),
        spare: Mutex::default(),
    };
    let first_error = Mutex::new(None);
    let results = in_parallel(count, |number| {
        let buffers = (0..file_count).map(|_| shared.buffer()).collect();
        let mut part = Part { shared: &shared, number, buffers, is_finished: false };
        let result = produce(number, &mut part).and_then(|result| part.finish().map(|()| result));
        (listener.on_part)();
        // The other threads then fail too, but only for this reason.
        result.map_err(|error| {
            lock(&first_error).get_or_insert(error);
            anyhow::anyhow!("stopped")
        })
    });
    if let Some(error) = lock(&first_error).take() {
        return Err(error);
    }
    Ok((std::mem::take(&mut *lock(&shared.files)), results?))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Part<'_> {
    /// Appends the pieces of one row to a file.
    #[inline]
    pub fn write(&mut self, file: usize, pieces: &[&[u8]]) -> Result<()> {
        let buffer = &mut self.buffers[file];
        pieces.iter().for_each(|piece| buffer.extend_from_slice(piece));
        if buffer.len() < CHUNK_BYTES { Ok(()) } else { self.flush(file) }
    }

    fn flush(&mut self, file: usize) -> Result<()> {
        let must_wait = |queue: &mut Queue| {
            queue.turn != self.number && queue.waiting_bytes > MAX_WAITING_BYTES && !queue.has_failed
        };
        let mut queue =
            self.shared.changed.wait_while(lock(&self.shared.queue), must_wait).unwrap_or_else(PoisonError::into_inner);
        if queue.has_failed {
            bail!("another part has failed");
        }
        let buffer = &mut self.buffers[file];
        if queue.turn == self.number {
            drop(queue);
            self.shared.write(self.number, file, buffer)?;
        } else {
            queue.waiting_bytes += buffer.len();
            let is_full = buffer.len() >= CHUNK_BYTES;
            let chunk = if is_full { std::mem::replace(buffer, self.shared.buffer()) } else { buffer.clone() };
            queue.waiting.entry(self.number).or_default().chunks.push((file, chunk));
        }
        buffer.clear();
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        for file in 0..self.buffers.len() {
            if !self.buffers[file].is_empty() {
                self.flush(file)?;
            }
        }
        let mut queue = lock(&self.shared.queue);
        queue.waiting.entry(self.number).or_default().is_complete = true;
        // The part that has the turn passes it on, once it has written all that was waiting.
        let mut next = self.number;
        while queue.turn == self.number {
            match queue.waiting.remove(&next) {
                None => queue.turn = next,
                Some(Waiting { chunks, is_complete }) => {
                    drop(queue);
                    let bytes: usize = chunks.iter().map(|(_, chunk)| chunk.len()).sum();
                    for (file, chunk) in chunks {
                        self.shared.write(next, file, &chunk)?;
                        self.shared.recycle(chunk);
                    }
                    queue = lock(&self.shared.queue);
                    queue.waiting_bytes -= bytes;
                    self.shared.changed.notify_all();
                    next += usize::from(is_complete);
                }
            }
        }
        self.shared.changed.notify_all();
        self.is_finished = true;
        Ok(())
    }
}

impl Drop for Part<'_> {
    fn drop(&mut self) {
        self.buffers.drain(..).for_each(|buffer| self.shared.recycle(buffer));
        // A part that never finishes would leave the others waiting for ever.
        if !self.is_finished {
            lock(&self.shared.queue).has_failed = true;
            self.shared.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::is_on_the_way_to_a_gigabyte as is_told;

    #[test]
    fn a_gigabyte_is_told_before_it_is_written_and_half_of_one_is_not() {
        const MB: u64 = 1_000_000;
        assert!(is_told(260 * MB, 90, 1000) && is_told(950 * MB, 1000, 1000));
        assert!(!is_told(260 * MB, 500, 1000) && !is_told(20 * MB, 1, 1000));
    }
}
