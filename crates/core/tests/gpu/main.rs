//! Everything that needs a device. With no adapter these fail; `WGPU_BACKEND` chooses the backend.

mod posing;
mod support;
