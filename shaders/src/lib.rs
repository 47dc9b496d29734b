//! The WGSL of throng, one stage a file, and its composition.
//!
//! This crate is a part of `throng` and has no API of its own: the WGSL that a renderer may rely
//! on comes from that crate's functions.
//!
//! `wgsl/` has a file for each stage, in which `main` is the entry point and the bindings are
//! numbered from 0. `wgsl/lib/` is what stages share, and `wgsl/api/` what users paste.
#![doc(hidden)]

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
    Advance: "advance" uses ["lib/playhead"];
    Tally: "tally" uses [];
    Sample: "sample" uses ["lib/math", "lib/locals", "lib/tracks"];
    Blend: "blend" uses ["lib/math", "lib/locals", "lib/tracks"];
    Constrain: "constrain" uses ["lib/math", "lib/locals", "lib/chain"];
    Socket: "socket" uses ["lib/math", "lib/locals", "lib/chain"];
    Attach: "attach" uses ["lib/math"];
    Hierarchy: "hierarchy" uses ["lib/math", "lib/locals"];
}

/// The functions with which a user's compute shader places characters.
pub fn placement(group: u32) -> String {
    in_group(wgsl!("api/placement"), group)
}

fn in_group(source: &str, group: u32) -> String {
    source.replace("THRONG_GROUP", &group.to_string())
}
