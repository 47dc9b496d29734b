//! The reference renderer of throng: lit, shadowed crowds, in a [`Window`] or as a [`Picture`].
//!
//! It uses the `throng` crate's public API alone, so whatever it does your renderer can do too.
//!
//! ```no_run
//! use throng::{BakeOptions, Crowd};
//! use throng_render::{Bounds, Gpu, Grid, Renderer, Tint};
//!
//! # let model = throng::Model::new();
//! let mut crowd = Crowd::new();
//! let rig = crowd.add_rig(&model.bake(&BakeOptions::default())?);
//! let grid = Grid::new(Bounds::of_model(&model, &model.clips), 1000);
//! for (index, place) in grid.places().enumerate() {
//!     let character = crowd.spawn(rig, place)?;
//!     crowd.set_user_data(character, Tint::varied(index).into())?;
//! }
//!
//! let mut renderer = Renderer::new(&Gpu::open()?)?;
//! renderer.render(&mut crowd, &grid.scene(), [1280, 720])?.save_png("crowd.png")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod animated_gif;
mod draw;
mod error;
mod gpu;
mod picture;
mod scene;
mod window;

pub use animated_gif::save_gif;
pub use draw::Renderer;
pub use error::RenderError;
pub use gpu::Gpu;
pub use picture::Picture;
pub use scene::{
    Bounds, Camera, Detail, Grid, Ground, PointLight, Scene, Sky, Sun, Tint, Tinted, ToneMapping,
};
pub use window::{FrameTimer, Input, Key, Window};
