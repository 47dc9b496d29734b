//! What baking makes of vertices, weights and morph targets.

use throng_rig::glam::{Vec2, Vec4};
use throng_rig::internal::MIRRORED_AT_REST;
use throng_rig::model::{Influence, Skin, SkinWeights};
use throng_rig::testing::{random_model, random_rotation};
use throng_rig::{BakeWarning, VertexFormat};

use super::vertices::{read_delta, read_triangles, read_vertex};
use super::*;

fn bake_mesh(mesh: Mesh) -> Rig {
    let mut model = Model::new();
    model.add_mesh(mesh);
    model.bake(&BakeOptions::default()).unwrap()
}

/// A triangle whose every vertex has `weights`, one for each joint.
fn bake_weights(weights: &[f32]) -> Rig {
    let mut model = Model::new();
    let joints = weights.iter().map(|_| model.add_joint(Joint::new("", None, Transform::IDENTITY)));
    let skin = Skin::at_rest(joints.collect());
    let vertex: Vec<_> =
        (0..).zip(weights).map(|(index, &weight)| Influence { index, weight }).collect();
    let mut mesh = triangle(Some(SHOULDER));
    mesh.skinning = Some(SkinWeights::new(model.add_skin(skin), weights.len(), vertex.repeat(3)));
    model.add_mesh(mesh);
    model.bake(&BakeOptions::default()).unwrap()
}

#[test]
fn baked_streams_deform_as_the_reference_does_and_stay_in_their_boxes() {
    for (seed, format, share) in [(0, VertexFormat::Packed, 5e-5), (1, VertexFormat::Full, 1e-6)] {
        let mut model = random_model(seed, 40);
        let pose = Pose::sample(&model, &model.clips[3], 0.4).unwrap();
        model.clips.clear();
        let baked = Baked::new(model, &BakeOptions::default().with_vertices(format));
        let (rig, joint_to_model) = (baked.rig.data(), pose.joint_to_model(&baked.model));
        let joint_of = |slot: u32| rig.skeleton.joints[slot as usize].unwrap().index();
        let palette: Vec<_> =
            rig.skeleton.entries().map(|(s, bind)| joint_to_model[joint_of(s)] * bind).collect();

        for (mesh, weights) in pose.morph_weights.iter().enumerate() {
            for (index, expected) in pose.deform(&baked.model, MeshId::new(mesh)).iter().enumerate()
            {
                let vertex = read_vertex(&baked.rig, mesh, index);
                let (mut position, mut normal) = (vertex.position, vertex.normal);
                for (target, &weight) in rig.geometry.morph_targets.iter().zip(weights) {
                    let [moved, turned] = read_delta(&baked.rig, target, index as u32);
                    (position, normal) = (position + moved * weight, normal + turned * weight);
                }
                let pulls =
                    vertex.pulls.iter().map(|&(entry, weight)| (palette[entry as usize], weight));
                let skinned =
                    pulls.map(|(matrix, weight)| matrix.transform_point3(position) * weight);
                assert_near(skinned.sum(), expected.position, share * baked.size());
                if let [(entry, 1.0), ..] = vertex.pulls[..] {
                    let to_model = palette[entry as usize].matrix3.inverse().transpose();
                    assert_near((to_model * normal).normalize(), expected.normal, 0.01);
                }
                for &(entry, _) in &vertex.pulls {
                    let bounds =
                        rig.geometry.entry_bounds.iter().find(|b| b.entry == entry).unwrap();
                    assert!((vertex.position - bounds.center).abs().cmple(bounds.half_size).all());
                }
            }
        }
    }
}

#[test]
fn a_packed_frame_keeps_its_directions_and_its_hand() {
    let rng = &mut fastrand::Rng::with_seed(0);
    let square = (0..4).flat_map(|n| {
        [Vec3::X, Vec3::Y]
            .map(|axis| Quat::from_axis_angle(axis, n as f32 * std::f32::consts::FRAC_PI_2))
    });
    let frames: Vec<_> = square.chain((0..2000).map(|_| random_rotation(rng))).collect();
    let mut mesh = Mesh::new("", vec![Vec3::ZERO; frames.len()], Vec::new());
    mesh.normals = frames.iter().map(|&frame| frame * Vec3::Z * 3.0).collect();
    mesh.tangents =
        frames.iter().map(|&frame| (frame * Vec3::X).extend(frame.w.signum())).collect();
    let rig = bake_mesh(mesh);
    for (index, &frame) in frames.iter().enumerate() {
        let vertex = read_vertex(&rig, 0, index);
        assert_near(vertex.normal, frame * Vec3::Z, 0.2f32.to_radians());
        assert_near(vertex.tangent.truncate(), frame * Vec3::X, 0.35f32.to_radians());
        assert_eq!(vertex.tangent.w, frame.w.signum());
    }
}

#[test]
fn missing_normals_and_tangents_are_generated_with_no_normal_map_in_sight() {
    // Two triangles facing +z, whose texture is upright and mirrored about the edge that they share.
    let mut mesh =
        Mesh::new("", vec![Vec3::ZERO, Vec3::Y, Vec3::X, -Vec3::X], vec![0, 2, 1, 0, 1, 3]);
    mesh.uvs = vec![Vec2::Y, Vec2::ZERO, Vec2::ONE, Vec2::ONE];
    let rig = bake_mesh(mesh.clone());
    assert_eq!(rig.meshes().next().unwrap().vertex_count(), 6);
    let expected = [Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::new(-1.0, 0.0, 0.0, -1.0)];
    for (face, (corners, tangent)) in
        read_triangles(&rig, 0, 0).into_iter().zip(expected).enumerate()
    {
        for (corner, index) in corners.into_iter().enumerate() {
            let vertex = read_vertex(&rig, 0, index as usize);
            assert_eq!((vertex.normal, vertex.tangent), (Vec3::Z, tangent));
            assert!(
                vertex.uv.abs_diff_eq(mesh.uvs[mesh.indices[3 * face + corner] as usize], 1e-6)
            );
        }
    }
}

#[test]
fn weights_are_normalised_and_sorted() {
    let rig = bake_weights(&[1.0, 0.0, 3.0]);
    let [(2, heavy), (0, light)] = read_vertex(&rig, 0, 0).pulls[..] else { panic!() };
    assert!((heavy - 0.75).abs() < 2e-5 && (light - 0.25).abs() < 2e-5);
    assert_eq!(read_vertex(&bake_weights(&[0.0, 0.0]), 0, 0).pulls, [(0, 1.0)]);
}

#[test]
fn eight_influences_are_kept_and_more_get_a_warning() {
    assert_eq!(bake_weights(&[1.0; 8]).warnings(), []);
    let rig = bake_weights(&[1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 5.0]);
    let (mesh, vertices, largest_share) = ("triangle".into(), 3, 0.05);
    assert_eq!(rig.warnings(), [BakeWarning::InfluencesDropped { mesh, vertices, largest_share }]);
    let pulls = read_vertex(&rig, 0, 0).pulls;
    assert!(pulls.len() == 8 && pulls[0].0 == 8 && (pulls[0].1 - 5.0 / 19.0).abs() < 2e-5);
}

#[test]
fn a_coloured_vertex_with_four_influences_takes_32_bytes() {
    let mut model = random_model(2, 30);
    model.clips.clear();
    model.meshes.truncate(1);
    let mesh = &mut model.meshes[0];
    mesh.morph_targets.clear();
    mesh.colors = vec![Vec4::new(0.25, 1.0, 0.0, 0.2); mesh.positions.len()];
    let count = mesh.positions.len();
    let rig = model.bake(&BakeOptions::default()).unwrap();
    let (info, geometry) = (rig.meshes().next().unwrap(), &rig.data().geometry);
    assert_eq!((info.influence_count(), info.bytes_per_vertex()), (4, 32));
    assert_eq!(rig.vertex_bytes(), 32 * count);
    // Each stream is padded to 16 bytes.
    assert!((32 * count..32 * count + 32).contains(&size_of_val(&*geometry.words)));
    let color = geometry.words[geometry.meshes[0].color_address.unwrap() as usize];
    assert_eq!(color.to_le_bytes(), [128, 255, 0, 51]);
}

#[test]
fn mesh_facts_are_the_models() {
    let mut model = random_model(4, 5);
    model.clips.clear();
    let rig = model.bake(&BakeOptions::exact()).unwrap();
    let [skinned, rigid] = rig.meshes().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!(skinned.morph_target_names().collect::<Vec<_>>(), ["even", "odd"]);
    assert_eq!((rigid.id(), rigid.name(), rigid.lod_count()), (MeshId::new(1), "rigid", 1));
    assert_eq!((rigid.vertex_count(), rigid.triangle_count()), (6, 2));
    assert_eq!((rigid.influence_count(), rigid.bytes_per_vertex()), (1, 64));
}

#[test]
fn a_mesh_that_is_mirrored_at_rest_is_turned_over() {
    let mut model = arm();
    model.joints[ELBOW.index()].rest.scale.x = -1.0;
    let rig = model.bake(&BakeOptions::default()).unwrap();
    assert_eq!(read_triangles(&rig, 0, 0), [[0, 2, 1]]);
    assert_eq!(read_vertex(&rig, 0, 0).flags, MIRRORED_AT_REST);
}
