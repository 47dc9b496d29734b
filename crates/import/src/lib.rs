//! Reads and writes animated model files for throng.
