//! Waits for the blocks that the optimiser finds in another process, and finds their lines while it
//! solves.

use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use super::blocks::{Blocks, Numbered};
use super::locate;
use super::model::Model;
use crate::base::budget::Budget;
use crate::base::options::Options;
use crate::base::threads::give_way;

const PAUSE: Duration = Duration::from_millis(25);

/// The blocks that appear in `file` before `ended` is disconnected. They have no lines if `budget`
/// runs out first.
pub(super) fn blocks(
    file: &Path,
    ended: &Receiver<()>,
    model: &Model<'_>,
    options: &Options,
    budget: &Budget,
) -> Option<Blocks> {
    while !file.exists() && ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {}
    let numbered: Numbered = serde_json::from_slice(&std::fs::read(file).ok()?).ok()?;
    // The second flattening has to give way to the optimiser, which itself gives way once.
    (0..3).for_each(|_| give_way());
    let places = locate::all_in_model(model, numbered.items, options, budget);
    Some(Blocks::new(&numbered, &places))
}
