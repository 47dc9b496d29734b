//! Somewhere to stand for each of many characters.

use glam::{Quat, Vec3, vec3};
use throng::Transform;

use super::{Bounds, Camera, Scene};

/// How far a character may stand from the middle of its cell, as a share of the cell.
const JITTER: f32 = 0.22;
/// How far each row is moved to one side or the other, so that no aisles open between columns.
const STAGGER: [f32; 2] = [-0.2, 0.2];
/// How far a character may turn from +z, in radians.
const TURN: f32 = 0.45;
/// The furthest that the camera stands back, in cells. It looks across a crowd too large for that.
const MAX_DISTANCE: f32 = 15.0;

/// A loose, roughly square layout around the origin, in any units. It is the same every time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    character: Bounds,
    count: usize,
}

impl Grid {
    /// Room for `count` characters, each of which fits in `character`.
    pub fn new(character: Bounds, count: usize) -> Self {
        Self { character, count }
    }

    /// Model to world for each character. One alone is left where it is.
    pub fn places(&self) -> impl ExactSizeIterator<Item = Transform> + use<> {
        let (grid, columns) = (*self, self.columns());
        let mut random = fastrand::Rng::with_seed(1);
        (0..self.count).map(move |index| {
            if grid.count == 1 {
                return Transform::IDENTITY;
            }
            let [x, z, turn] = [JITTER, JITTER, TURN].map(|most| most * (2.0 * random.f32() - 1.0));
            let (column, row) = (index % columns, index / columns);
            let cell = vec3(column as f32 + STAGGER[row % 2] + x, 0.0, row as f32 + z);
            let rotation = Quat::from_rotation_y(turn);
            let middle = rotation * grid.character.center().with_y(0.0);
            let position = (cell - grid.half_cells()) * grid.spacing() - middle;
            Transform::from_translation(position).with_rotation(rotation)
        })
    }

    /// The box around all of them.
    pub fn bounds(&self) -> Bounds {
        if self.count <= 1 { self.character } else { self.with_border(1.0) }
    }

    /// A scene that holds a few characters in a landscape picture, or looks across many from
    /// their front corner.
    pub fn scene(&self) -> Scene {
        let mut scene = Scene::framing(self.character);
        if self.count > 1 {
            // The corners of the grid are mostly air, so a few need less than all of it.
            let border = 0.5 - 0.12 * (self.columns() as f32 - 2.0).min(8.0);
            let whole = Camera { pitch: 0.32, ..scene.camera }.holding(self.with_border(border));
            let distance = whole.distance.min(MAX_DISTANCE * self.spacing());
            let inset = 0.62 * distance;
            let corner = self.half_cells() * self.spacing() - vec3(inset, 0.0, 0.8 * inset);
            let target = corner.max(Vec3::ZERO).with_y(whole.target.y);
            let pitch = 0.21 + 0.11 * distance / whole.distance;
            scene.camera = Camera { target, distance, pitch, ..whole };
        }
        scene
    }

    /// The box around the middles of the cells, and this many cells more.
    fn with_border(&self, cells: f32) -> Bounds {
        let half = (self.half_cells() + cells) * self.spacing();
        Bounds::new((-half).with_y(self.character.min.y), half.with_y(self.character.max.y))
    }

    fn columns(&self) -> usize {
        ((self.count as f64).sqrt().ceil() as usize).max(1)
    }

    /// From the first cell to the middle of the grid.
    fn half_cells(&self) -> Vec3 {
        let rows = self.count.div_ceil(self.columns()).max(1);
        vec3(self.columns() as f32 - 1.0, 0.0, rows as f32 - 1.0) / 2.0
    }

    fn spacing(&self) -> f32 {
        let size = self.character.size();
        (1.35 * size.x.max(size.z)).max(0.85 * self.character.scale())
    }
}
