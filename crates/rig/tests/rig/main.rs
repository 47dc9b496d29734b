//! The tests that use the crate from outside.

mod bake;
mod crowd;
