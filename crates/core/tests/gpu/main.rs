//! Everything that needs a device. With no adapter these fail; `WGPU_BACKEND` chooses the backend.

mod draw;
mod posing;
mod support;
