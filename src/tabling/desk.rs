//! How a predicate's diagrams get from their jobs to the check, which takes all of them at once.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::front::submodel::Submodel;
use crate::verify::{Claim, Script, Voucher};

/// A claim with the script that checks it.
type Handed = (Arc<Script>, Claim);

/// The jobs' end. The inbox is complete once this is dropped, and each of its desks has handed in
/// or is dropped too.
pub(super) struct Outbox(Sender<Handed>);

/// The check's end.
pub(super) struct Inbox(Receiver<Handed>);

/// Where one job leaves its diagram.
pub(super) struct Desk {
    /// `None` if there is to be no check.
    script: Option<Arc<Script>>,
    /// The group's place among its predicate's.
    position: usize,
    claim: OnceLock<Claim>,
    /// `None` once it has handed in.
    sender: Mutex<Option<Sender<Handed>>>,
}

pub(super) fn connected() -> (Outbox, Inbox) {
    let (sender, receiver) = mpsc::channel();
    (Outbox(sender), Inbox(receiver))
}

impl Outbox {
    /// A desk for each of so many groups.
    pub fn into_desks(self, script: Option<Arc<Script>>, groups: usize) -> Vec<Desk> {
        let desks = (0..groups).map(|position| Desk {
            script: script.clone(),
            position,
            claim: OnceLock::new(),
            sender: Mutex::new(Some(self.0.clone())),
        });
        desks.collect()
    }
}

impl Desk {
    pub fn voucher(&self, submodel: &Submodel) -> Option<Voucher> {
        Some(Voucher::new(self.script.clone()?, self.position, submodel))
    }

    pub fn put(&self, claim: Claim) {
        _ = self.claim.set(claim);
    }

    /// Only the first call does anything.
    pub fn hand_in(&self) {
        let mut sender = self.sender.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(sender) = sender.take()
            && let Some(handed) = self.script.clone().zip(self.claim.get().cloned())
        {
            // The check listens until the last sender is gone.
            _ = sender.send(handed);
        }
    }
}

impl Inbox {
    /// Waits for all claims, and gives them in the order of their groups. `None` if there is none.
    pub fn collect(self) -> Option<(Arc<Script>, Vec<Claim>)> {
        let (script, first) = self.0.recv().ok()?;
        let mut claims = vec![first];
        claims.extend(self.0.iter().map(|(_, claim)| claim));
        claims.sort_by_key(Claim::position);
        Some((script, claims))
    }
}
