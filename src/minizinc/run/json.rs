//! Has MiniZinc print the assignments that it reads from JSON data.
//!
//! One command of MiniZinc prints a model as it was parsed, with its data and without evaluating
//! anything: `--compile-solution-checker`. It writes that text packed, into a `.mzc` file.

use std::ffi::OsString;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use miniz_oxide::inflate::decompress_to_vec_zlib;
use tracing::info;

use super::configuration::Solver;
use super::message::tidy;
use super::{Failure, GENERIC_SOLVER, MiniZinc, child};
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::Scratch;
use crate::minizinc::source::json::{DATA_FILE, MODEL_FILE, Parsed};

impl MiniZinc<'_> {
    /// What MiniZinc makes of `json` as data for `model`.
    ///
    /// The solver's library comes first, since it may declare parameters for the data to set. The
    /// standard one serves a model that this library fails on.
    pub(super) fn parse_json(&self, model: &str, json: &str, budget: &Budget) -> Result<Parsed> {
        let solver = match self.solver {
            Some(solver) => solver.to_owned(),
            None => Solver::named(self, None, budget).map_or(GENERIC_SOLVER.into(), |it| it.id),
        };
        let particular = match self.parse_json_for(&solver, model, json, budget)? {
            Parsed::Rejected(message) => message,
            printed => return Ok(printed),
        };
        info!("the solver's library does not do for the data; trying the standard one");
        match self.parse_json_for(GENERIC_SOLVER, model, json, budget)? {
            // The solver's library has got past an include, to the real fault.
            Parsed::Rejected(general) if general.contains("nclude") => {
                Ok(Parsed::Rejected(particular))
            }
            general => Ok(general),
        }
    }

    fn parse_json_for(
        &self,
        solver: &str,
        model: &str,
        json: &str,
        budget: &Budget,
    ) -> Result<Parsed> {
        let scratch = Scratch::new()?;
        let model = scratch.write(MODEL_FILE, model)?;
        let packed = model.with_extension("");
        let mut inputs: Vec<OsString> = self.include_flags().collect();
        inputs.extend(["--compile-solution-checker".into(), model.into()]);
        inputs.push(scratch.write(DATA_FILE, json)?.into());
        // This writes nothing, but tells a MiniZinc that runs in a sandbox which file to hand out.
        inputs.extend(["--ozn".into(), packed.clone().into()]);
        let flags: &[&str] = &[];
        let mut command = self.command_for(Some(solver), flags, &inputs);
        match child::capture(&mut command, budget) {
            Ok(_) => {
                let packed = std::fs::read(packed).unwrap_or_default();
                Ok(Parsed::Printed(unpack(&packed).unwrap_or_default()))
            }
            Err(Failure::Rejected(said)) => Ok(Parsed::Rejected(tidy(&said, [scratch.path()]))),
            Err(Failure::Stopped(stop)) => {
                let message = format!("while MiniZinc read the JSON data, {stop}");
                Err(Error::new(message).of_kind(ErrorKind::Limit))
            }
            Err(Failure::Fatal(error)) => Err(error),
        }
    }
}

/// The text of a `.mzc` file, which is `@` and then lines with the Base64 of a zlib stream.
fn unpack(packed: &[u8]) -> Option<String> {
    let mut encoded = packed.strip_prefix(b"@")?.to_vec();
    encoded.retain(|byte| !byte.is_ascii_whitespace());
    let compressed = BASE64_STANDARD.decode(encoded).ok()?;
    let text = decompress_to_vec_zlib(&compressed).ok()?;
    Some(String::from_utf8_lossy(&text).into_owned())
}
