//! The reference renderer of throng.
