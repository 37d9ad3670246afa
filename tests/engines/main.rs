//! The engines against brute force, on FlatZinc. These tests need no MiniZinc.

mod builtins;
mod costly;
mod diagrams;
mod extremes;
mod globals;
mod harness;
mod oracle;
#[path = "../support/property.rs"]
mod property;
mod random;
mod readers;
mod structured;
