//! Simple solids for models that are built in code.
//!
//! Each is centred on the origin, faces outwards, and has normals and texture coordinates.
//!
//! ```
//! use throng_mannequin::shapes;
//!
//! let mut model = throng_rig::Model::new();
//! model.add_mesh(shapes::sphere(0.5));
//! model.add_mesh(shapes::cylinder(0.1, 2.0, 9));
//! ```

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec2, vec3};
use throng_rig::model::Mesh;

/// The sides of a round shape.
const SEGMENTS: u32 = 32;

/// A sphere with its poles on the y axis. The texture wraps once around it.
pub fn sphere(radius: f32) -> Mesh {
    let mut mesh = Mesh::new("sphere", Vec::new(), Vec::new());
    add_patch(&mut mesh, [SEGMENTS, SEGMENTS / 2], |uv| {
        // sin(π) is not quite zero, and a pole has to be one point.
        let normal = around(uv.x) * (PI * uv.y.min(1.0 - uv.y)).sin() + Vec3::Y * (PI * uv.y).cos();
        (normal * radius, normal)
    });
    mesh
}

/// A capped cylinder along the y axis, from `-height / 2` to `height / 2`.
///
/// Its wall has `rings` evenly spaced rings of vertices, and never fewer than the two at its ends.
/// Give it more if it is to be skinned and then bent or twisted.
pub fn cylinder(radius: f32, height: f32, rings: u16) -> Mesh {
    let mut mesh = Mesh::new("cylinder", Vec::new(), Vec::new());
    let top = Vec3::Y * height / 2.0;
    add_patch(&mut mesh, [SEGMENTS, u32::from(rings.max(2)) - 1], |uv| {
        (around(uv.x) * radius + top * (1.0 - 2.0 * uv.y), around(uv.x))
    });
    let wall = mesh.positions.len();
    add_patch(&mut mesh, [SEGMENTS, 1], |uv| (around(uv.x) * radius * uv.y + top, Vec3::Y));
    add_patch(&mut mesh, [SEGMENTS, 1], |uv| {
        (around(uv.x) * radius * (1.0 - uv.y) - top, Vec3::NEG_Y)
    });
    // The caps show a disc cut from the texture.
    for (uv, normal) in mesh.uvs.iter_mut().zip(&mesh.normals).skip(wall) {
        let spoke = around(uv.x) * if normal.y > 0.0 { uv.y } else { 1.0 - uv.y };
        *uv = 0.5 + 0.5 * vec2(spoke.x, spoke.z * normal.y);
    }
    mesh
}

/// A box with sides of the lengths in `size`. Each face shows the whole texture.
pub fn cuboid(size: Vec3) -> Mesh {
    let mut mesh = Mesh::new("cuboid", Vec::new(), Vec::new());
    for normal in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
        let down = if normal.y == 0.0 { Vec3::NEG_Y } else { Vec3::Z * normal.y };
        let right = normal.cross(down);
        add_patch(&mut mesh, [1, 1], |uv| {
            ((normal * 0.5 + right * (uv.x - 0.5) + down * (uv.y - 0.5)) * size, normal)
        });
    }
    mesh
}

/// The level direction at a share of a turn about y. A whole turn is exactly no turn.
fn around(turn: f32) -> Vec3 {
    let (sin, cos) = (TAU * turn.fract()).sin_cos();
    vec3(sin, 0.0, cos)
}

/// Appends a grid of quads. `surface` gives the position and normal at a texture coordinate, where
/// u runs right and v down as seen from outside. Triangles that collapse at a pole are left out.
fn add_patch(mesh: &mut Mesh, [columns, rows]: [u32; 2], surface: impl Fn(Vec2) -> (Vec3, Vec3)) {
    let first = mesh.positions.len() as u32;
    for row in 0..=rows {
        for column in 0..=columns {
            let uv = vec2(column as f32 / columns as f32, row as f32 / rows as f32);
            let (position, normal) = surface(uv);
            mesh.positions.push(position);
            mesh.normals.push(normal);
            mesh.uvs.push(uv);
        }
    }
    for row in 0..rows {
        for column in 0..columns {
            let above = first + row * (columns + 1) + column;
            let below = above + columns + 1;
            for triangle in [[above, above + 1, below], [below + 1, below, above + 1]] {
                let [a, b, _] = triangle.map(|index| mesh.positions[index as usize]);
                if a != b {
                    mesh.indices.extend(triangle.iter().rev());
                }
            }
        }
    }
}
