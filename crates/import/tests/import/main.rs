//! A module for each format. Each builds its files in code, and lists them in
//! `pub fn samples() -> Vec<(&'static str, Vec<u8>)>` for the tests that all formats share.

#![cfg_attr(
    not(all(
        feature = "cmo",
        feature = "fbx",
        feature = "gltf",
        feature = "m3d",
        feature = "md2",
        feature = "sdkmesh",
        feature = "x"
    )),
    allow(dead_code, reason = "each format's tests use a part of the harness")
)]

#[cfg(feature = "cmo")]
mod cmo;
mod direct3d;
mod every_format;
#[cfg(feature = "fbx")]
mod fbx;
mod frame;
#[cfg(feature = "gltf")]
mod gltf;
mod harness;
#[cfg(feature = "m3d")]
mod m3d;
#[cfg(feature = "md2")]
mod md2;
#[cfg(all(feature = "gltf", feature = "m3d"))]
mod save;
#[cfg(feature = "sdkmesh")]
mod sdkmesh;
#[cfg(feature = "x")]
mod x;
