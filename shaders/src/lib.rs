//! The WGSL of throng, one stage a file, and its composition.
