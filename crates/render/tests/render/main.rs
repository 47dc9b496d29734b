//! Pixels, against values worked out by hand.

mod files;
mod lights;
mod materials;
mod scenes;

use std::sync::{LazyLock, Mutex, PoisonError};

use glam::{Vec3, Vec4, vec2, vec3};
use throng::model::{Material, Mesh, Subset};
use throng::{BakeOptions, CharacterId, Crowd, Model, Transform};
use throng_render::{Bounds, Gpu, Picture, RenderError, Renderer, Scene, Sky, ToneMapping};

/// Odd, so that one pixel is in the middle.
const SIDE: u32 = 41;

/// One character, lit head on by a white sun and nothing else. The picture spans -1..1 of the plane
/// z = 0, seen from z = 4.
struct Stage {
    crowd: Crowd,
    character: CharacterId,
    scene: Scene,
}

impl Stage {
    fn new(model: &Model) -> Self {
        let mut crowd = Crowd::new();
        let rig = crowd.add_rig(&model.bake(&BakeOptions::exact()).unwrap());
        let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        let mut scene = Scene::framing(Bounds::new(Vec3::NEG_ONE, Vec3::ONE));
        let camera = &mut scene.camera;
        (camera.yaw, camera.pitch, camera.distance) = (0.0, 0.0, 4.0);
        camera.fov = 2.0 * 0.25_f32.atan();
        (scene.sun.direction, scene.sun.color) = (Vec3::Z, Vec3::ONE);
        (scene.sky, scene.ground, scene.tone_mapping) = (Sky::BLACK, None, ToneMapping::Clamp);
        Self { crowd, character, scene }
    }

    /// Every test shares one renderer, which therefore meets a new crowd in most frames.
    fn render(&mut self, size: [u32; 2]) -> Result<Picture, RenderError> {
        static RENDERER: LazyLock<Mutex<Renderer>> =
            LazyLock::new(|| Mutex::new(Renderer::new(&Gpu::open().unwrap()).unwrap()));
        let mut renderer = RENDERER.lock().unwrap_or_else(PoisonError::into_inner);
        renderer.render(&mut self.crowd, &self.scene, size)
    }

    fn picture(&mut self) -> Picture {
        self.render([SIDE; 2]).unwrap()
    }

    /// Checks the sRGB bytes at points of the plane z = 0.
    #[track_caller]
    fn shows(&mut self, expected: &[([f32; 2], [u8; 3])]) {
        let picture = self.picture();
        for &([x, y], color) in expected {
            let [column, row] = [x, -y].map(|at| ((at + 1.0) / 2.0 * SIDE as f32) as u32);
            let pixel = picture.pixel(column, row).unwrap();
            let near = color.iter().zip(pixel).all(|(a, b)| a.abs_diff(b) <= 2);
            assert!(near, "({x}, {y}) is {pixel:?} and not {color:?}");
        }
    }

    #[track_caller]
    fn shows_in_the_middle(&mut self, color: [u8; 3]) {
        self.shows(&[([0.0, 0.0], color)]);
    }
}

/// A material with no shine.
fn matte(color: impl Into<Vec4>) -> Material {
    let mut material = Material::new("matte", color.into());
    material.fresnel = Vec3::ZERO;
    material
}

/// Adds a square that faces +z.
fn add_square(model: &mut Model, middle: Vec3, half: f32, material: Material) {
    let uvs = [vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0), vec2(0.0, 0.0)];
    let corners = uvs.map(|uv| middle + vec3(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0) * half);
    let mut mesh = Mesh::new("square", corners.into(), vec![0, 1, 2, 0, 2, 3]);
    mesh.uvs = uvs.into();
    mesh.subsets.push(Subset::new(0..6, Some(model.add_material(material))));
    model.add_mesh(mesh);
}

/// A square that fills the picture.
fn wall(material: Material) -> Model {
    let mut model = Model::new();
    add_square(&mut model, Vec3::ZERO, 1.0, material);
    model
}
