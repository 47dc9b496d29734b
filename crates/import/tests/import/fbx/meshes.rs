//! Polygons, skins and materials.

use glam::{Vec2, Vec3, Vec4};
use image::ImageFormat;
use throng_import::Warning;
use throng_rig::model::{AlphaMode, Material, Wrap};
use throng_rig::reference::Pose;

use super::record::Value::{Long, Longs, Reals};
use super::record::leaf;
use super::scene::*;
use crate::harness::*;

#[test]
fn polygons_are_split_by_material_and_at_seams() {
    let mut scene = Scene::new();
    let node = scene.node("node", ROOT, &[]);
    scene.material(node, &[("DiffuseColor", &[1.0, 0.0, 0.0])]);
    scene.material(node, &[("DiffuseColor", &[0.0, 1.0, 0.0])]);
    // A concave quadrilateral, which a fan would fold over, and a triangle with no mapping.
    let points = [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0], [4.0, 0.0, 0.0], [2.0, 3.0, 0.0]];
    let uvs =
        [leaf("UV", Reals(vec![0.5, 0.25])), leaf("UVIndex", Longs(vec![0, 0, 0, 0, -1, -1, -1]))];
    let slots = [leaf("Materials", Longs(vec![1, 0]))];
    let layers = [
        layer("LayerElementUV", "ByPolygonVertex", "IndexToDirect", &uvs),
        layer("LayerElementMaterial", "ByPolygon", "IndexToDirect", &slots),
    ];
    scene.mesh(node, points.as_flattened(), &[0, 1, 2, !3, 0, 2, !1], &layers);
    let model = scene.load().model;
    let mesh = &model.meshes[0];
    assert_eq!(mesh.positions.len(), 7);
    assert_eq!(mesh.uvs[0], Vec2::new(0.5, 0.75));
    for triangle in mesh.indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
        assert_eq!((b - a).cross(c - a), 4.0 * Vec3::Z);
    }
    let subsets = mesh.subsets.iter().map(|subset| {
        (subset.indices.len(), model.materials[subset.material.unwrap().index()].base_color.y)
    });
    assert_eq!(subsets.collect::<Vec<_>>(), [(3, 0.0), (6, 1.0)]);
}

#[test]
fn a_skin_is_bound_through_its_nodes_transforms() {
    let mut scene = Scene::new();
    let placing: Properties =
        &[(MOVE, &[0.0, 0.0, 5.0]), ("GeometricTranslation", &[0.0, 1.0, 0.0])];
    let node = scene.node("body", ROOT, placing);
    let mesh = scene.triangle(node);
    let skin = scene.skin(mesh);
    // Both bones were bound at the origin, and the first has moved since.
    let moved = scene.node("moved", ROOT, &[(MOVE, &[8.0, 0.0, 0.0])]);
    let still = scene.node("still", ROOT, &[]);
    scene.cluster(skin, moved, [0.0, 0.0, 5.0], &[(0, 1.0), (1, 0.1)]);
    scene.cluster(skin, still, [0.0, 0.0, 5.0], &[(1, 0.3)]);
    let model = scene.load().model;
    let vertices = posed_vertices(&model, &Pose::rest(&model).unwrap());
    assert_at(vertices[0], [8.0, 1.0, 5.0]);
    assert_at(vertices[1], [3.0, 1.0, 5.0]);
    assert_at(vertices[2], [0.0, 2.0, 5.0]);
}

#[test]
fn each_instance_is_a_mesh_but_only_the_finest_level_of_detail() {
    let mut scene = Scene::new();
    let group = scene.node("group", ROOT, &[]);
    scene.lod_group(group);
    let [fine, coarse] = ["fine", "coarse"].map(|name| scene.node(name, group, &[]));
    let twin = scene.node("twin", ROOT, &[]);
    let mesh = scene.triangle(fine);
    scene.link(mesh, [Long(twin)]);
    scene.triangle(coarse);
    let loaded = scene.load();
    let names: Vec<_> = loaded.model.meshes.iter().map(|mesh| &mesh.name).collect();
    assert_eq!(names, ["twin", "fine"]);
    assert!(matches!(loaded.warnings[..], [Warning::Ignored { .. }]));
}

fn material(values: Properties) -> Material {
    let mut scene = Scene::new();
    let node = scene.node("node", ROOT, &[]);
    scene.triangle(node);
    scene.material(node, values);
    scene.load().model.materials.remove(0)
}

#[test]
fn opacity_is_read_as_each_exporter_means_it() {
    let (factor, tint) = ("TransparencyFactor", "TransparentColor");
    let cases: [(Properties, f32); 4] = [
        (&[(factor, &[1.0]), (tint, &[0.0; 3])], 1.0),
        (&[(factor, &[1.0]), (tint, &[1.0; 3])], 1.0),
        (&[(factor, &[0.25]), (tint, &[1.0; 3])], 0.75),
        (&[(factor, &[1.0]), ("Opacity", &[0.5])], 0.5),
    ];
    for (values, opacity) in cases {
        let material = material(values);
        assert_eq!(material.base_color.w, opacity);
        assert_eq!(material.alpha == AlphaMode::Blend, opacity < 1.0);
    }
}

#[test]
fn an_embedded_texture_replaces_the_colour() {
    let mut scene = Scene::new();
    let node = scene.node("node", ROOT, &[]);
    scene.triangle(node);
    let material = scene.material(node, &[("DiffuseColor", &[0.0; 3])]);
    let placing: Properties = &[("Scaling", &[2.0, 4.0, 1.0]), ("WrapModeV", &[1.0])];
    let texture = scene.texture(material, "DiffuseColor", br"..\..\art\skin.png", placing);
    scene.link(texture, [Long(material), super::record::text("TransparentColor")]);
    scene.embed(texture, &image_file(ImageFormat::Png));
    let loaded = load_alone("a.fbx", &scene.binary()).unwrap();
    assert_eq!(loaded.warnings, []);
    let (image, material) = (&loaded.model.images[0], &loaded.model.materials[0]);
    assert_eq!((&*image.name, &*image.rgba), ("skin.png", &PIXELS[..]));
    assert_eq!((material.base_color, material.alpha), (Vec4::ONE, AlphaMode::Clip(0.5)));
    let texture = material.base_color_texture.unwrap();
    assert_eq!(texture.wrap, [Wrap::Repeat, Wrap::Clamp]);
    // The file's (0.25, 0.125) goes to the middle of the image.
    assert_eq!(texture.uv_to_image.transform_point2(Vec2::new(0.25, 0.875)), Vec2::splat(0.5));
}
