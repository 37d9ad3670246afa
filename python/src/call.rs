//! Runs the library for Python: without the GIL, and until Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use mddc::unstable::Host;
use mddc::{ErrorKind, Options};
use pyo3::prelude::*;

/// How often Python is asked for signals. Each time takes the GIL from its other threads.
const PATIENCE: Duration = Duration::from_millis(40);
/// That of a main thread. What recurses deeply starts a thread of its own.
const STACK_BYTES: usize = 8 << 20;

pyo3::import_exception!(mddc._errors, InputError);
pyo3::import_exception!(mddc._errors, LimitError);
pyo3::import_exception!(mddc._errors, MissingMiniZincError);
pyo3::import_exception!(mddc._errors, SystemRefusalError);

pub fn exception(error: mddc::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Limit => {
            let message = message.replace("--time-limit", "time_limit");
            let message = message.replace("--max-nodes", "max_nodes");
            LimitError::new_err(message.replace("--memory-limit", "memory_limit"))
        }
        ErrorKind::MissingMiniZinc => MissingMiniZincError::new_err(message),
        ErrorKind::System => SystemRefusalError::new_err(message),
        _ => InputError::new_err(message),
    }
}

pub fn input_error(message: impl ToString) -> PyErr {
    InputError::new_err(message.to_string())
}

/// Does `work` on another thread, since only the main one is told of signals. If a handler raises
/// an exception, the work is stopped and waited for, so that it leaves no child and no file.
pub fn call<T: Send>(
    py: Python<'_>,
    options: &Options,
    work: impl FnOnce(&Options) -> mddc::Result<T> + Send,
) -> PyResult<T> {
    let mut options = options.clone();
    options.host = Host::now();
    let options = &options;
    py.detach(|| {
        thread::scope(|scope| {
            // Nothing is sent. The sender goes when the work ends, also by a panic.
            let (sender, ending) = channel::<()>();
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            let worker = builder.spawn_scoped(scope, move || {
                let _sender = sender;
                work(options)
            });
            let worker = worker.map_err(|error| exception(error.into()))?;
            let mut signalled = Ok(());
            while signalled.is_ok()
                && ending.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout)
            {
                signalled = Python::attach(|py| py.check_signals());
            }
            if signalled.is_err() {
                options.host.interrupt();
            }
            let result = worker.join();
            signalled?;
            result
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                .map_err(exception)
        })
    })
}
