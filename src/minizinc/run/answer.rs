//! A question about the installation, which MiniZinc is asked only once.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use serde_json::Value;

use super::{Failure, MiniZinc, child};
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Result};

pub(super) struct Answer {
    flag: &'static str,
    known: Mutex<Option<Value>>,
}

impl Answer {
    /// To a flag that has MiniZinc print JSON.
    pub fn to(flag: &'static str) -> Self {
        let known = Mutex::default();
        Self { flag, known }
    }

    /// Whoever comes second waits for the first. A failure is not kept, as it may be the budget's.
    pub fn get(&self, minizinc: &MiniZinc<'_>, budget: &Budget) -> Result<Value> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        match &*known {
            Some(answer) => Ok(answer.clone()),
            None => Ok(known.insert(self.ask(minizinc, budget)?).clone()),
        }
    }

    fn ask(&self, minizinc: &MiniZinc<'_>, budget: &Budget) -> Result<Value> {
        match child::capture(minizinc.command().arg(self.flag), budget) {
            Ok(answer) => serde_json::from_str(&answer).map_err(|error| self.missing(error)),
            Err(Failure::Rejected(message)) => Err(self.missing(message)),
            Err(Failure::Stopped(stop)) => Err(self.missing(stop).of_kind(ErrorKind::Limit)),
            Err(Failure::Fatal(error)) => Err(error),
        }
    }

    /// A program that cannot answer such a question is no working MiniZinc.
    fn missing(&self, cause: impl Display) -> Error {
        let flag = self.flag;
        let message = format!("`minizinc {flag}` failed: {cause}; check the MiniZinc installation");
        Error::new(message).of_kind(ErrorKind::MissingMiniZinc)
    }
}
