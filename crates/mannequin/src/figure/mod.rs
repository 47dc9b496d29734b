//! The mesh. Each garment and body part is a closed surface of its own, tucked into its neighbour,
//! so colours change crisply with no split vertices.

mod clothes;
mod hand;
mod head;
mod shoe;
mod subdivide;
mod surface;
mod vertex;

use glam::{Vec3, Vec4, vec3};
use throng_rig::Model;
use throng_rig::model::{Material, Mesh, Skin, SkinWeights, Subset};

use self::surface::Surface;
use self::vertex::INFLUENCES;
use crate::skeleton::Bone;

const SKIN: Vec3 = vec3(0.70, 0.40, 0.26);

/// Adds the mesh with its skin and materials.
pub fn add_to(model: &mut Model) {
    let shirt = Material::new("shirt", Vec3::splat(0.9).extend(1.0));
    let body = Material::new("body", Vec4::ONE);
    let mut body_parts = vec![clothes::trousers(), hand::hands()];
    body_parts.extend(shoe::shoes());
    body_parts.extend(head::parts());

    let mut mesh = Mesh::new("mannequin", Vec::new(), Vec::new());
    let mut influences = Vec::new();
    for (material, parts) in [(shirt, vec![clothes::shirt()]), (body, body_parts)] {
        let start = mesh.indices.len() as u32;
        for part in &parts {
            append(&mut mesh, part);
            influences.extend(part.vertices.iter().flat_map(|vertex| vertex.weights.strongest()));
        }
        let material = model.add_material(material);
        mesh.subsets.push(Subset::new(start..mesh.indices.len() as u32, Some(material)));
    }
    let skin = model.add_skin(Skin::at_rest(Bone::all().map(Bone::id).collect()));
    mesh.skinning = Some(SkinWeights::new(skin, INFLUENCES, influences));
    model.add_mesh(mesh);
}

fn append(mesh: &mut Mesh, part: &Surface) {
    let first = mesh.positions.len();
    mesh.positions.extend(part.vertices.iter().map(|vertex| vertex.position));
    mesh.colors.extend(part.vertices.iter().map(|vertex| vertex.color.extend(1.0)));
    mesh.indices.extend(part.triangles().flatten().map(|index| (first + index) as u32));

    // Each corner counts by its angle, so that shading does not depend on how quads are split.
    let mut normals = vec![Vec3::ZERO; part.vertices.len()];
    for face in &part.faces {
        for (i, &index) in face.iter().enumerate() {
            let [next, previous] = [1, face.len() - 1].map(|step| {
                part.vertices[face[(i + step) % face.len()]].position
                    - part.vertices[index].position
            });
            normals[index] += next.cross(previous).normalize() * next.angle_between(previous);
        }
    }
    mesh.normals.extend(normals.into_iter().map(Vec3::normalize));
}
