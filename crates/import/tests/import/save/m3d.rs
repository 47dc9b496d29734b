//! Writing .m3d.

use std::collections::HashSet;
use std::str::{FromStr, SplitAsciiWhitespace};

use glam::{Affine3A, Vec3, Vec4};
use throng_import::save_bytes;
use throng_rig::model::{Clip, Influence, Joint, Mesh, Skin, SkinWeights};
use throng_rig::testing::random_model;
use throng_rig::{Model, Transform};

use super::{assert_same_clips, assert_same_rest, models, round_trip};

/// The file as the book's loader sees it: words, of which labels are skipped unread.
struct Stream<'a>(SplitAsciiWhitespace<'a>);

impl Stream<'_> {
    fn skip(&mut self, words: usize) -> &mut Self {
        (0..words).for_each(|_| _ = self.0.next().unwrap());
        self
    }

    fn values<T: FromStr, const N: usize>(&mut self) -> [T; N] {
        let words = [(); N].map(|()| self.0.next().unwrap());
        words.map(|word| word.parse().unwrap_or_else(|_| panic!("{word} is out of place")))
    }

    /// A label, and the values after it.
    fn field<T: FromStr, const N: usize>(&mut self) -> [T; N] {
        self.skip(1).values()
    }
}

/// Reads a file word by word as the book does, and checks what the book takes on trust.
fn read_as_the_book_does(model: &Model) {
    let text = String::from_utf8(save_bytes(model, "copy.m3d").unwrap().bytes).unwrap();
    let file = &mut Stream(text.split_ascii_whitespace());
    file.skip(1);
    let [[materials], [vertices], [triangles], [bones], [clips]] =
        [(); 5].map(|()| file.field::<usize, 1>());
    file.skip(1);
    for _ in 0..materials {
        let _: [[f32; 3]; 2] = [file.skip(2).field(), file.field()];
        let _: ([f32; 1], [u8; 1]) = (file.field(), file.field());
        file.skip(6);
    }
    file.skip(1);
    let mut next = [0, 0];
    for subset in 0..materials {
        let [[id], [vertex], [more_vertices], [face], [more_faces]] =
            [(); 5].map(|()| file.field::<usize, 1>());
        assert_eq!((id, [vertex, face]), (subset, next));
        next = [vertex + more_vertices, face + more_faces];
    }
    assert_eq!(next, [vertices, triangles]);
    file.skip(1);
    for _ in 0..vertices {
        let (_, tangent, normal, _): ([f32; 3], _, _, [f32; 2]) =
            (file.field(), file.field(), file.field(), file.field());
        assert!(
            Vec4::from_array(tangent).truncate().is_normalized()
                && Vec3::from_array(normal).is_normalized()
        );
        if bones > 0 {
            assert!((Vec4::from_array(file.field()).element_sum() - 1.0).abs() < 1e-6);
            assert!(file.field::<usize, 4>().iter().all(|&bone| bone < bones));
        }
    }
    file.skip(1);
    (0..3 * triangles).for_each(|_| assert!(usize::from(file.values::<u16, 1>()[0]) < vertices));
    if bones > 0 {
        read_bones(file, bones, clips);
    }
    assert_eq!(file.0.next(), None);
}

fn read_bones(file: &mut Stream, bones: usize, clips: usize) {
    file.skip(1);
    (0..bones).for_each(|_| assert_eq!(file.field::<f32, 16>()[15], 1.0));
    assert_eq!(file.skip(1).field::<i32, 1>(), [-1]);
    (1..bones).for_each(|bone| assert!(file.field::<usize, 1>()[0] < bone));
    file.skip(1);
    let mut names = HashSet::new();
    for _ in 0..clips {
        assert!(names.insert(file.field::<String, 1>()));
        assert_eq!(file.values::<char, 1>(), ['{']);
        for _ in 0..bones {
            let [keys] = file.skip(1).field::<usize, 1>();
            assert!(keys >= 2 && file.values::<char, 1>() == ['{']);
            for _ in 0..keys {
                let _: ([f32; 1], [[f32; 3]; 2]) = (file.field(), [file.field(), file.field()]);
                assert!(Vec4::from_array(file.field()).is_normalized());
            }
            assert_eq!(file.values::<char, 1>(), ['}']);
        }
        assert_eq!(file.values::<char, 1>(), ['}']);
    }
}

#[test]
fn every_word_is_where_the_books_loader_expects_it() {
    models::awkward().iter().for_each(|(_, model)| read_as_the_book_does(model));
    read_as_the_book_does(&Model::new());
    let mut model = models::textured(1);
    read_as_the_book_does(&model);
    model.add_joint(Joint::new("a b", None, Transform::IDENTITY));
    model.clips =
        ["", "Clip0", "}", "walk {\r\n fast\u{a0}"].map(|name| Clip::new(name, 1.0)).into();
    read_as_the_book_does(&model);
    let names: Vec<_> =
        round_trip(&model, "copy.m3d").0.clips.into_iter().map(|c| c.name).collect();
    assert_eq!(names, ["Clip0", "Clip0_1", "_", "walk_____fast_"]);
}

#[test]
fn poses_survive_but_for_morphs() {
    for (what, mut model) in models::awkward() {
        model.clips.iter_mut().for_each(|clip| clip.morphs.clear());
        let (copy, warnings) = round_trip(&model, "copy.M3D");
        assert_same_clips(what, &model, &copy);
        assert!(warnings.iter().any(|warning| warning.contains("morph targets")));
        let loses_rest = warnings.iter().any(|warning| warning.contains("rest pose"));
        assert_eq!(loses_rest, what.contains("bound twice") || what.contains("at rest"), "{what}");
        if !loses_rest {
            assert_same_rest(what, &model, &copy);
        }
    }
}

#[test]
fn a_model_without_clips_keeps_a_rest_pose_that_is_not_its_bind_pose() {
    let mut model = random_model(5, 6);
    model.clips.clear();
    model.skins[0].bind_to_joint = Some(vec![Affine3A::IDENTITY; model.skins[0].joints.len()]);
    assert_same_rest("rebound", &model, &round_trip(&model, "copy.m3d").0);
}

#[test]
fn a_mirrored_mesh_still_faces_out() {
    let mut model = models::textured(1);
    let mirror = Transform::IDENTITY.with_scale(Vec3::new(-1.0, 1.0, 1.0));
    model.meshes[0].joint = Some(model.add_joint(Joint::new("", None, mirror)));
    let text = String::from_utf8(save_bytes(&model, "copy.m3d").unwrap().bytes).unwrap();
    // u now grows along -x, and the image's top is still along +y.
    assert!(text.contains("Position: -1 0 0\nTangent: -1 0 0 -1\nNormal: 0 0 1\n"), "{text}");
    assert!(text.contains("*\n0 2 1\n"), "{text}");
}

#[test]
fn colours_textures_and_their_placement_survive() {
    let model = models::textured(200);
    let (copy, _) = round_trip(&model, "my copy.m3d");
    assert!(copy.materials[0].base_color.abs_diff_eq(model.materials[0].base_color, 1e-6));
    assert_eq!(copy.images[0].name, "my_copy____my_skin.dds");
    assert_eq!(copy.images[0].rgba, model.images[0].rgba);
    let uv_to_image = model.materials[0].base_color_texture.unwrap().uv_to_image;
    assert_eq!(copy.meshes[0].uvs[1], uv_to_image.transform_point2(model.meshes[0].uvs[1]));
}

#[test]
fn whatever_the_book_cannot_take_gets_a_warning() {
    let mut model = Model::new();
    let joints = (0..97).map(|_| model.add_joint(Joint::new("", None, Transform::IDENTITY)));
    let skin = Skin::at_rest(joints.collect());
    let mut mesh = models::triangle();
    let weights = [4.0, 1.0, 5.0, 6.0, 4.0].into_iter().zip(0..);
    let influences: Vec<_> = weights.map(|(weight, index)| Influence { index, weight }).collect();
    mesh.skinning = Some(SkinWeights::new(model.add_skin(skin), 5, influences.repeat(3)));
    model.add_mesh(mesh);
    model.add_mesh(Mesh::new("", vec![Vec3::ZERO; 65_535], (0..65_535).collect()));

    let (copy, warnings) = round_trip(&model, "copy.m3d");
    let expected = ["drops up to 5.00% of the weight", "for 65538 vertices", "there are 98 bones"];
    assert!(
        warnings.len() == 3 && warnings.iter().zip(expected).all(|(w, e)| w.contains(e)),
        "{warnings:?}"
    );
    let heaviest = copy.meshes[0].skinning.as_ref().unwrap().influences[0];
    assert_eq!(heaviest.index, 4);
    assert!((heaviest.weight - 6.0 / 19.0).abs() < 1e-6);
}
