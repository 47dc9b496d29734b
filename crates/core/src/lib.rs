//! Crowds of skinned characters, animated on the GPU with wgpu.
