//! Levels of detail, supplied and generated.

use std::f32::consts::{PI, TAU};

use throng_rig::glam::Vec2;
use throng_rig::model::{Influence, Lod, Material, Skin, SkinWeights, Subset};
use throng_rig::{LodSource, MaterialId};

use super::vertices::{read_triangles, read_vertex};
use super::*;

fn generate(model: &Model) -> Rig {
    model.bake(&BakeOptions::default().with_lods(LodSource::Generated)).unwrap()
}

/// `2 * side * side` flat triangles that share no vertex. `place` takes x and y from 0 to `side`.
fn soup(side: u32, place: impl Fn(u32, u32) -> Vec3) -> Mesh {
    let mut mesh = Mesh::new("", Vec::new(), (0..6 * side * side).collect());
    for (y, x) in (0..side).flat_map(|y| (0..side).map(move |x| (y, x))) {
        for (right, up) in [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)] {
            mesh.positions.push(place(x + right, y + up));
            // Each patch of four by four squares is an island of the texture.
            mesh.uvs.push(Vec2::new((x % 4 + right) as f32, (y % 4 + up) as f32) / 4.0);
        }
    }
    mesh
}

fn around(x: u32, side: u32) -> Vec3 {
    let (sine, cosine) = ((x % side) as f32 / side as f32 * TAU).sin_cos();
    Vec3::new(sine, 0.0, cosine)
}

#[test]
fn supplied_levels_are_kept_and_their_error_is_in_model_units() {
    let mut model = arm();
    model.joints[SHOULDER.index()].rest.scale = Vec3::splat(3.0);
    model.meshes[0].lods.push(Lod::new(Vec::new(), Vec::new(), 0.5));
    model.add_mesh(triangle(None));
    let rig = generate(&model);
    assert_eq!(rig.data().geometry.lod_errors, [0.0, 1.5]);
    let counts: Vec<Vec<_>> =
        rig.meshes().map(|mesh| mesh.lod_triangle_counts().collect()).collect();
    assert_eq!(counts, [[1, 0], [1, 1]]);
}

#[test]
fn a_ball_of_many_islands_and_two_materials_gets_coarse_levels_with_true_errors() {
    let mut mesh = soup(64, |x, y| {
        let (sine, cosine) = (y as f32 / 64.0 * PI).sin_cos();
        around(x, 64) * if y % 64 == 0 { 0.0 } else { sine } - Vec3::Y * cosine
    });
    let mut model = Model::new();
    let half = mesh.indices.len() as u32 / 2;
    let subset = |run| Subset::new(run, Some(model.add_material(Material::default())));
    mesh.subsets = [0..half, half..2 * half].map(subset).into();
    model.add_mesh(mesh);
    let rig = generate(&model);

    let counts: Vec<_> = rig.meshes().next().unwrap().lod_triangle_counts().collect();
    assert!(counts.len() == 5 && counts[4] < 120, "{counts:?}");
    assert!(counts.windows(2).all(|pair| (2..6).contains(&(pair[0] / pair[1]))), "{counts:?}");
    let geometry = &rig.data().geometry;
    for level in 1..5 {
        let materials: Vec<_> = geometry.meshes[0].lods[level].iter().map(|s| s.material).collect();
        assert_eq!(materials, [0, 1].map(|index| Some(MaterialId::new(index))));
        let depth = |corners: [u32; 3]| {
            let corners = corners.map(|index| read_vertex(&rig, 0, index as usize).position);
            1.0 - (corners.into_iter().sum::<Vec3>() / 3.0).length()
        };
        let deepest = read_triangles(&rig, 0, level).into_iter().map(depth).fold(0.0, f32::max);
        // The full ball is itself up to 0.0015 inside the sphere.
        let error = geometry.lod_errors[level];
        assert!(error >= deepest - 0.0015 && error <= 2.0 * deepest, "{error} for {deepest}");
    }
}

#[test]
fn a_straight_limb_keeps_vertices_where_it_bends() {
    let mut model = arm();
    let mut mesh =
        soup(32, |x, y| Vec3::new(y as f32 / 8.0, around(x, 32).z * 0.3, around(x, 32).x * 0.3));
    mesh.uvs.clear();
    mesh.normals = mesh.positions.iter().map(|position| position.with_x(0.0)).collect();
    let pull = |position: &Vec3| Influence { index: u32::from(position.x > 2.0), weight: 1.0 };
    let skin = model.add_skin(Skin::at_rest(vec![SHOULDER, ELBOW]));
    mesh.skinning = Some(SkinWeights::new(skin, 1, mesh.positions.iter().map(pull).collect()));
    model.meshes = vec![mesh];
    let rig = generate(&model);
    let corners =
        read_triangles(&rig, 0, rig.data().geometry.lod_errors.len() - 1).into_flattened();
    assert!(corners.len() < 3 * 250);
    assert!(
        corners.iter().any(|&i| (read_vertex(&rig, 0, i as usize).position.x - 2.0).abs() < 0.2)
    );
}
