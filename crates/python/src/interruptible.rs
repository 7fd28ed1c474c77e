//! Planning that Ctrl-C can stop. Python handles a signal only on its main thread, and only when asked to.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use kinetempo::{Error, Motion, Planner, Problem};
use pyo3::prelude::*;

/// Python gets a look at its signals this often.
const SIGNALS_EVERY: Duration = Duration::from_millis(30);

/// From so many waypoints on, a planner may leave its own thread waiting for others for long. A further thread is
/// cheap by then.
const MANY_WAYPOINTS: usize = 100;

/// As large as that of a main thread.
const STACK: usize = 8 << 20;

type IsStopped<'a> = &'a (dyn Fn() -> bool + Sync);

/// Solves `problem` until it `is_stopped`. The outer error is the exception of a signal.
pub(crate) fn solve(problem: &Problem, is_stopped: IsStopped<'_>) -> PyResult<Result<Motion, Error>> {
    let poses = problem.tool_route().map_or(0, |route| route.path.poses().len());
    let waypoints = problem.path().map_or(poses, |path| path.waypoints().len());
    if waypoints >= MANY_WAYPOINTS || problem.options().planner == Some(Planner::Via) {
        on_another_thread(problem, is_stopped)
    } else {
        on_this_thread(problem, is_stopped)
    }
}

fn signal() -> Option<PyErr> {
    Python::attach(|py| py.check_signals().err())
}

fn flow(stops: bool) -> ControlFlow<()> {
    if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

fn on_this_thread(problem: &Problem, is_stopped: IsStopped<'_>) -> PyResult<Result<Motion, Error>> {
    let (caller, mut looked, mut raised) = (thread::current().id(), Instant::now(), None);
    let motion = kinetempo::solve_watched(problem, |_| {
        if looked.elapsed() > SIGNALS_EVERY && thread::current().id() == caller {
            (raised, looked) = (signal(), Instant::now());
        }
        flow(raised.is_some() || is_stopped())
    });
    raised.map_or(Ok(motion), Err)
}

fn on_another_thread(problem: &Problem, is_stopped: IsStopped<'_>) -> PyResult<Result<Motion, Error>> {
    let (is_interrupted, (running, ended)) = (&AtomicBool::new(false), mpsc::channel::<()>());
    thread::scope(|scope| {
        let planning = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
            let _running = running;
            kinetempo::solve_watched(problem, |_| flow(is_interrupted.load(Ordering::Relaxed) || is_stopped()))
        })?;
        let mut raised = None;
        while raised.is_none() && ended.recv_timeout(SIGNALS_EVERY) == Err(RecvTimeoutError::Timeout) {
            raised = signal();
        }
        is_interrupted.store(true, Ordering::Relaxed);
        let motion = planning.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        raised.map_or(Ok(motion), Err)
    })
}
