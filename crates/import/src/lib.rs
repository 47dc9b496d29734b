//! Reads and writes animated model files for throng.
//!
//! ```no_run
//! use throng_import::{LoadOptions, load};
//!
//! let loaded = load("soldier.m3d", &LoadOptions::default())?;
//! for warning in &loaded.warnings {
//!     eprintln!("warning: {warning}");
//! }
//! println!("{} joints", loaded.model.joints.len());
//! # Ok::<(), throng_import::LoadError>(())
//! ```
//!
//! Each [`Format`] is a cargo feature, and all are on by default.

#![cfg_attr(
    not(all(
        feature = "cmo",
        feature = "draco",
        feature = "fbx",
        feature = "gltf",
        feature = "m3d",
        feature = "md2",
        feature = "sdkmesh",
        feature = "x"
    )),
    allow(dead_code, unused, reason = "each format uses a part of what the formats share")
)]

#[cfg(feature = "cmo")]
mod cmo;
mod common;
mod error;
#[cfg(feature = "fbx")]
mod fbx;
mod format;
#[cfg(feature = "gltf")]
mod gltf;
mod limits;
mod load;
#[cfg(feature = "m3d")]
mod m3d;
#[cfg(feature = "md2")]
mod md2;
mod options;
mod printable;
mod resolver;
mod save;
#[cfg(feature = "sdkmesh")]
mod sdkmesh;
mod warning;
#[cfg(feature = "x")]
mod x;

pub use error::{LoadError, LoadErrorKind, Location};
pub use format::Format;
pub use limits::{Limit, Limits};
pub use load::{Loaded, load, load_bytes};
pub use options::{LoadOptions, Reach, Textures};
pub use printable::printable;
pub use resolver::{NoSideFiles, ResolveError, Resolver};
pub use save::{SaveError, Saved, save, save_bytes};
pub use warning::Warning;
