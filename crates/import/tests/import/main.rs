//! A module for each format. Each builds its files in code, and lists them in
//! `pub fn samples() -> Vec<(&'static str, Vec<u8>)>` for the tests that all formats share.

#![cfg_attr(
    not(all(feature = "fbx", feature = "md2")),
    allow(dead_code, reason = "each format's tests use a part of the harness")
)]

mod every_format;
#[cfg(feature = "fbx")]
mod fbx;
mod frame;
mod harness;
#[cfg(feature = "md2")]
mod md2;
