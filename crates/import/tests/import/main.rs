//! A module for each format. Each builds its files in code, and lists them in
//! `pub fn samples() -> Vec<(&'static str, Vec<u8>)>` for the tests that all formats share.
