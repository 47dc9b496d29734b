//! Everything that needs a device. With no adapter these fail.
//!
//! | Variable | |
//! |---|---|
//! | `WGPU_BACKEND` | Chooses the backend: `vulkan`, `gl`, `metal` or `dx12` |
//! | `THRONG_REQUIRE_VALIDATION` | Fails unless Vulkan's validation layer is running |
//! | `THRONG_FULL_SOAK` | Runs every frame of the soak on the GPU, not one in 200 |

mod costs;
mod draw;
mod placement;
mod posing;
mod recovery;
mod sequences;
mod sizes;
mod support;
mod validation;
