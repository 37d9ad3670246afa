//! The source route: tables the predicates that a model marks, and writes the model back.
//!
//! ```text
//! extract -> build -> choose a form -> write -> check
//! ```
//!
//! `compile/pipeline` takes one predicate through these stages, and is the place to start reading.
//!
//! | module | job |
//! |---|---|
//! | [`compile`] | the route as a whole |
//! | [`rounds`] | runs the probe, and gives each predicate its turn and its budget |
//! | [`extract`] | finds the calls, and flattens the body to subproblems |
//! | [`emit`] | chooses a form, and writes it |
//! | [`verify`] | holds a diagram against the body |
//! | [`candidates`] | picks the predicates of a model that marks none |

pub(crate) mod candidates;
pub(crate) mod compile;
pub(crate) mod emit;
pub(crate) mod extract;
pub(crate) mod rounds;
pub(crate) mod verify;
