//! The examples and benchmarks of throng.
