//! The WGSL of throng, one stage a file, and its composition.
//!
//! This crate is a part of `throng` and has no API of its own: the WGSL that a renderer may rely
//! on comes from that crate's functions.
//!
//! `wgsl/` has a file for each stage, in which `main` is the entry point and the bindings are
//! numbered from 0. `wgsl/lib/` is what stages share, and `wgsl/api/` what users paste.
#![doc(hidden)]

use std::borrow::Cow;

macro_rules! wgsl {
    ($($file:literal),*) => { concat!($(include_str!(concat!("../wgsl/", $file, ".wgsl")), "\n"),*) };
}

macro_rules! stages {
    ($($stage:ident: $file:literal uses [$($library:literal),*];)*) => {
        /// A compute shader.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Stage {
            $(#[doc = concat!("`wgsl/", $file, ".wgsl`.")] $stage,)*
        }

        impl Stage {
            /// Every stage.
            pub const ALL: &[Self] = &[$(Self::$stage),*];

            /// The stem of its file.
            pub fn name(self) -> &'static str {
                match self { $(Self::$stage => $file,)* }
            }

            /// A whole module. The stage's own file comes first, so its line numbers hold.
            pub fn source(self) -> &'static str {
                match self { $(Self::$stage => wgsl!($file, "lib/records" $(, $library)*),)* }
            }
        }
    };
}

stages! {
    Scatter: "scatter" uses [];
    Place: "place" uses ["lib/math", "lib/playhead", "lib/travel"];
    Advance: "advance" uses ["lib/playhead", "lib/pace"];
    Tally: "tally" uses [];
    Sample: "sample" uses ["lib/math", "lib/locals", "lib/tracks"];
    Blend: "blend" uses ["lib/math", "lib/locals", "lib/tracks"];
    Constrain: "constrain" uses ["lib/math", "lib/locals", "lib/chain"];
    Socket: "socket" uses ["lib/math", "lib/locals", "lib/chain"];
    Attach: "attach" uses ["lib/math"];
    Hierarchy: "hierarchy" uses ["lib/math", "lib/locals"];
    Morph: "morph" uses ["lib/tail"];
    Orient: "orient" uses ["lib/tail", "api/matrix"];
    Remember: "remember" uses ["lib/tail", "lib/pace", "lib/past"];
    Forget: "forget" uses ["lib/tail", "lib/pace", "lib/past"];
    Notice: "notice" uses ["lib/math", "lib/pace", "lib/sight", "api/facts", "api/matrix"];
    Cull: "cull" uses ["lib/math", "lib/sight", "api/facts", "api/matrix", "api/fetch", "api/bounds"];
    Rank: "rank" uses ["lib/math", "lib/sight", "api/facts", "api/matrix"];
    Gather: "gather" uses ["lib/math", "lib/sight", "api/facts", "api/matrix"];
    Deform: "deform" uses ["api/features", "api/facts", "api/matrix", "api/fetch", "api/mesh", "api/skin"];
}

/// How a stage binds the tables that it reads for every joint: `quads` and `joints`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lookup {
    /// As storage buffers of any size, which is how the WGSL is written.
    Storage,
    /// As uniform buffers of [`UNIFORM_BYTES`](Self::UNIFORM_BYTES), for a software driver. Mesa's
    /// reads storage a lane at a time, and uniforms for all lanes at once. A GPU may do the reverse.
    Uniform,
}

impl Lookup {
    /// The largest uniform binding within wgpu's default limits.
    pub const UNIFORM_BYTES: u64 = 1 << 16;

    /// [`Stage::source`], with its tables bound this way.
    pub fn source(self, stage: Stage) -> Cow<'static, str> {
        if self == Self::Storage {
            return stage.source().into();
        }
        let mut source = stage.source().replace("UNIFORM_LOOKUP = false", "UNIFORM_LOOKUP = true");
        for (table, record, bytes) in [("quads", "vec4u", 16), ("joints", "Joint", 112)] {
            source = source.replace(
                &format!("<storage> {table}: array<{record}>"),
                &format!("<uniform> {table}: array<{record}, {}>", Self::UNIFORM_BYTES / bytes),
            );
        }
        source.into()
    }
}

/// The functions with which a user's compute shader places characters.
pub fn placement(group: u32) -> String {
    in_group(wgsl!("api/placement"), group)
}

/// The functions with which a user's vertex shader draws characters.
pub fn vertex(group: u32) -> String {
    let source = wgsl!(
        "api/vertex",
        "api/features",
        "api/facts",
        "api/matrix",
        "api/fetch",
        "api/mesh",
        "api/skin",
        "api/bounds"
    );
    in_group(source, group)
}

fn in_group(source: &str, group: u32) -> String {
    source.replace("THRONG_GROUP", &group.to_string())
}
