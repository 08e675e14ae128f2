//! Threaded coding finishes, whatever the rest of the program does with rayon and with processes.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Barrier, Mutex};
use std::{panic, thread, time::Duration};

use huffkraft::compress;
use huffkraft::frame::{Decoder, Encoder};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::common::{BLOCK, decode_every_way, flushed, read_all};

const SECONDS: u32 = 120;

/// Fails, rather than hangs, if `work` deadlocks.
fn in_time(work: impl FnOnce() + Send + 'static) {
    let (running, stopped) = mpsc::channel::<()>();
    let worker = thread::spawn(move || {
        work();
        drop(running);
    });
    let limit = Duration::from_secs(SECONDS.into());
    assert_eq!(stopped.recv_timeout(limit), Err(RecvTimeoutError::Disconnected), "deadlock");
    worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
}

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// Long enough for threads, and quick to code.
fn blocks() -> Vec<u8> {
    (0..16).map(|block| vec![block; BLOCK]).collect::<Vec<_>>().concat()
}

fn code_every_way() {
    let src = blocks();
    let (frame, mut encoder) = (compress(&src), Encoder::new().with_threads(0));
    assert!(encoder.encode_to_vec(&src).unwrap() == frame);
    assert!(read_all(encoder.clone().into_reader(&src[..])).unwrap() == frame);
    assert!(flushed(encoder, [&src[..]]) == frame);
    let mut decoder = Decoder::new().with_threads(0);
    assert_eq!(decoder.decode(&frame, &mut src.clone()), Ok(src.len()));
    assert!(decode_every_way(&decoder, &frame).into_iter().all(|result| result.unwrap() == src));
}

#[test]
fn the_global_pool_may_be_blocked_on_the_caller() {
    in_time(|| {
        let (sender, receiver) = mpsc::sync_channel(0);
        let threads = rayon::current_num_threads();
        let all_taken = Arc::new(Barrier::new(threads + 1));
        for _ in 0..threads {
            let (sender, all_taken) = (sender.clone(), all_taken.clone());
            rayon::spawn(move || {
                all_taken.wait();
                sender.send(()).unwrap();
            });
        }
        all_taken.wait();
        code_every_way();
        assert_eq!(receiver.iter().take(threads).count(), threads);
    });
}

#[test]
fn the_caller_runs_no_foreign_task() {
    in_time(|| {
        let (started, release) = (Barrier::new(2), Barrier::new(2));
        let foreign_ran = AtomicBool::new(false);
        pool(2).scope(|scope| {
            scope.spawn(|_| {
                started.wait();
                release.wait();
            });
            started.wait();
            // With the other thread held, only this one could run it.
            scope.spawn(|_| foreign_ran.store(true, SeqCst));
            let outcome = panic::catch_unwind(code_every_way);
            let ran = foreign_ran.load(SeqCst);
            release.wait();
            assert!(outcome.is_ok() && !ran);
        });
    });
}

#[test]
fn tasks_may_share_a_coder_under_a_mutex() {
    in_time(|| {
        let src = blocks();
        let frame = pool(4).install(|| {
            let encoder = Encoder::new().with_threads(0);
            let shared = Mutex::new((encoder.clone().into_writer(Vec::new()), encoder));
            (0..16).into_par_iter().for_each(|_| {
                let (writer, encoder) = &mut *shared.lock().unwrap();
                writer.write_all(&src).unwrap();
                encoder.encode_to_vec(&src).unwrap();
            });
            shared.into_inner().unwrap().0.finish().unwrap()
        });
        assert!(huffkraft::decompress(&frame).unwrap() == src.repeat(16));
    });
}

#[test]
fn a_stream_may_outlive_its_pool() {
    in_time(|| {
        let src = blocks();
        let (mut reader, mut frame) = pool(3).install(|| {
            let (mut reader, mut front) =
                (Encoder::new().with_threads(0).into_reader(&src[..]), [0]);
            reader.read_exact(&mut front).unwrap();
            (reader, front.to_vec())
        });
        reader.read_to_end(&mut frame).unwrap();
        assert!(frame == compress(&src));
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_forked_child_finishes_new_work_and_old() {
    let src = crate::common::skewed(6 * BLOCK, 0);
    let frame = compress(&src);
    code_every_way();
    for _ in 0..3 {
        // Some of its blocks are with other threads at the fork.
        let mut writer = Encoder::new().with_threads(0).into_writer(Vec::new());
        writer.write_all(&src).unwrap();
        let work = panic::AssertUnwindSafe(|| {
            assert!(writer.finish().unwrap() == frame);
            code_every_way();
        });
        // SAFETY: the child only allocates, which the C library allows, and never returns.
        unsafe {
            let child = libc::fork();
            if child == 0 {
                libc::alarm(SECONDS);
                libc::_exit(panic::catch_unwind(work).is_err().into());
            }
            let mut status = -1;
            assert_eq!((libc::waitpid(child, &mut status, 0), status), (child, 0));
        }
    }
}
