//! What the examples share: a window, or a picture where there can be none.
#![allow(dead_code, reason = "each example uses a part")]

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use throng::glam::{Affine3A, Vec3};
use throng::model::{Material, Mesh, Subset};
use throng::{Crowd, JointId, MaterialId, Model, Transform};
use throng_render::{Gpu, Input, RenderError, Renderer, Scene, Window};

const NAME: &str = env!("CARGO_CRATE_NAME");
const SIZE: [u32; 2] = [1280, 720];
const STEP: Duration = Duration::from_millis(20);

/// An example of throng. Drag to orbit, and scroll to zoom.
#[derive(clap::Parser)]
pub struct Output {
    /// Write a PNG, and open no window.
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Output {
    /// Advances the crowd and calls `update` with the step, before each frame of a window. With
    /// `--out` or no display it does so for `seconds`, then once with no step, and takes a picture.
    pub fn show(
        self,
        mut crowd: Crowd,
        mut scene: Scene,
        seconds: f32,
        mut update: impl FnMut(&mut Crowd, &mut Scene, Duration) -> Result<()>,
    ) -> Result<()> {
        let mut frame = |crowd: &mut Crowd, scene: &mut Scene, step| {
            crowd.advance(step);
            update(crowd, scene, step)
        };
        if self.out.is_none() {
            match Window::open(&format!("throng: {NAME}"), SIZE) {
                Err(RenderError::NoDisplay(_)) => eprintln!("There is no display for a window."),
                window => {
                    return window?.run(
                        &mut crowd,
                        &mut scene,
                        |crowd, scene, input| match input {
                            Input::Frame(step) => frame(crowd, scene, step),
                            _ => Ok(()),
                        },
                    );
                }
            }
        }
        while crowd.clock().as_secs_f32() < seconds {
            frame(&mut crowd, &mut scene, STEP)?;
        }
        frame(&mut crowd, &mut scene, Duration::ZERO)?;
        let path = self.out.unwrap_or_else(|| format!("{NAME}.png").into());
        Renderer::new(&Gpu::open()?)?.render(&mut crowd, &scene, SIZE)?.save_png(&path)?;
        println!("Wrote {}", path.display());
        Ok(())
    }
}

/// Adds a glossy material of a linear colour.
pub fn paint(model: &mut Model, color: [f32; 3]) -> MaterialId {
    let mut material = Material::new("paint", Vec3::from(color).extend(1.0));
    material.roughness = 0.4;
    model.add_material(material)
}

/// Hangs a rigid shape on a joint, turned and moved by `place`.
pub fn add_part(
    model: &mut Model,
    joint: impl Into<Option<JointId>>,
    mut shape: Mesh,
    place: impl Into<Affine3A>,
    material: MaterialId,
) {
    let place = place.into();
    shape.positions.iter_mut().for_each(|point| *point = place.transform_point3(*point));
    shape.normals.iter_mut().for_each(|normal| *normal = place.transform_vector3(*normal));
    shape.subsets = vec![Subset::new(0..shape.indices.len() as u32, Some(material))];
    shape.joint = joint.into();
    model.add_mesh(shape);
}

/// A translation.
pub fn at(x: f32, y: f32, z: f32) -> Transform {
    Transform::from_translation(Vec3::new(x, y, z))
}
