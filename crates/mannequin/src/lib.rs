//! The built-in humanoid of throng, generated in code.
