//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

/// Why a device, a window, a picture or a file could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// There is no graphics adapter, or none that the environment's `WGPU_` variables allow.
    #[error(
        "found no graphics adapter ({0}). Install your GPU's driver or a software one (on Debian: \
         `apt install mesa-vulkan-drivers`), and check WGPU_BACKEND and WGPU_ADAPTER_NAME if set"
    )]
    NoAdapter(String),
    /// The adapter cannot meet wgpu's default limits.
    #[error(
        "cannot open {adapter} ({reason}). Choose another with WGPU_BACKEND or WGPU_ADAPTER_NAME"
    )]
    NoDevice {
        /// Its name.
        adapter: String,
        /// What it lacks.
        reason: String,
    },
    /// There is nowhere to open a window.
    #[error("there is no display ({0}). Set DISPLAY or WAYLAND_DISPLAY, or render to a file")]
    NoDisplay(String),
    /// The window system refused something.
    #[error("cannot draw to a window ({0}). Try another WGPU_BACKEND, or render to a file")]
    Window(String),
    /// A picture would be empty, or too large.
    #[error("cannot make a picture of {}x{}: each side must be from 1 to {max}", size[0], size[1])]
    Size {
        /// The width and height that were asked for.
        size: [u32; 2],
        /// The longest side there can be.
        max: u32,
    },
    /// A value in the [`Scene`](crate::Scene) cannot be drawn.
    #[error("cannot draw this scene: {0}")]
    Scene(&'static str),
    /// The crowd cannot be posed on this device.
    #[error(transparent)]
    Gpu(#[from] throng::GpuError),
    /// The device was lost, or ran out of memory.
    #[error("the graphics device failed ({0}). Try a smaller picture or fewer characters")]
    Device(String),
    /// A file could not be written.
    #[error("cannot write {}: {reason}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// Why not.
        reason: io::Error,
    },
}

impl RenderError {
    pub(crate) fn check_size(size: [u32; 2], max: u32) -> Result<(), Self> {
        let fits = size.iter().all(|side| (1..=max).contains(side));
        fits.then_some(()).ok_or(Self::Size { size, max })
    }

    pub(crate) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |reason| Self::Write { path: path.to_owned(), reason }
    }
}
