//! Framing, overlays, edges, and what is refused.

use glam::{Affine3A, Vec3, Vec4, vec3};
use throng::model::Joint;
use throng::{Model, Transform};
use throng_render::{Bounds, Camera, Detail, Grid, Picture, PointLight, RenderError, Scene};

use crate::{Stage, add_square, matte, wall};

/// The lowest and highest pixel that is not black.
fn extent(picture: &Picture) -> Option<[[u32; 2]; 2]> {
    let [width, height] = picture.size();
    (0..width * height)
        .map(|index| [index % width, index / width])
        .filter(|&[x, y]| picture.pixel(x, y) != Some([0, 0, 0, 255]))
        .map(|pixel| [pixel; 2])
        .reduce(|[low, high], [[x, y], _]| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
        })
}

#[test]
fn framing_fills_a_picture_of_any_shape_in_any_units() {
    for (half, size) in [(1e-4, [80, 40]), (1.0, [40, 80]), (1e5, [40, 40])] {
        let mut model = Model::new();
        add_square(&mut model, Vec3::splat(7.0 * half), half, matte(Vec4::ONE));
        let mut stage = Stage::new(&model);
        stage.scene.camera = Camera::framing(Bounds::of_model(&model, []));
        let [low, high] = extent(&stage.render(size).unwrap()).unwrap();
        for axis in 0..2 {
            let inside = low[axis] > 0 && high[axis] < size[axis] - 1;
            assert!(inside && high[axis] - low[axis] > 24, "{half}: {low:?} to {high:?}");
        }
    }
}

#[test]
fn an_edge_through_the_middle_of_a_pixel_gives_half_its_light() {
    let mut model = Model::new();
    add_square(&mut model, Vec3::X, 1.0, matte(Vec4::ONE));
    Stage::new(&model).shows_in_the_middle([188; 3]);
}

#[test]
fn culling_changes_no_pixel() {
    let mut stage = Stage::new(&wall(matte(Vec4::ONE)));
    let rig = stage.crowd.rig_of(stage.character).unwrap();
    let grid = Grid::new(Bounds::new(Vec3::NEG_ONE, Vec3::ONE), 400);
    assert_eq!(grid.places().map(|place| stage.crowd.spawn(rig, place).unwrap()).count(), 400);
    stage.scene = grid.scene();
    stage.scene.camera.distance = 8.0;
    let culled = stage.picture();
    stage.scene.detail = Detail::Full;
    assert_eq!(stage.picture(), culled);
}

#[test]
fn overlays_appear_where_the_bones_and_bounds_are() {
    let mut model = wall(matte([0.0, 0.0, 0.0, 1.0]));
    let hip = model.add_joint(Joint::new("hip", None, Transform::from_translation(-Vec3::X)));
    model.add_joint(Joint::new("knee", Some(hip), Transform::from_translation(Vec3::X)));
    let mut stage = Stage::new(&model);
    stage.crowd.set_transform(stage.character, Affine3A::from_scale(Vec3::splat(0.5))).unwrap();
    assert_eq!(extent(&stage.picture()), None);

    // -0.5, 0 and 0.5 fall in pixels 10, 20 and 30. The bone's point is too fine to show.
    stage.scene.skeletons = true;
    let [low, high] = extent(&stage.picture()).unwrap();
    assert!((low, high[1]) == ([10, 19], 21) && (17..=20).contains(&high[0]), "{low:?} {high:?}");
    stage.scene.bounds = true;
    let [low, high] = extent(&stage.picture()).unwrap();
    assert!(low.iter().all(|at| (8..=10).contains(at)), "{low:?}");
    assert!(high.iter().all(|at| (30..=32).contains(at)), "{high:?}");
}

#[test]
fn a_caption_starts_in_the_corner_and_is_cut_off_at_the_edge() {
    let mut stage = Stage::new(&Model::new());
    stage.scene.caption = "É→ far too long a line\n".repeat(5000);
    let picture = stage.picture();
    assert_eq!(extent(&picture), Some([[8, 8], [40, 40]]));
    assert!(picture.rgba().chunks(4).any(|pixel| pixel[0] > 200));
}

#[test]
fn what_cannot_be_drawn_is_refused_and_does_no_harm() {
    let mut stage = Stage::new(&wall(matte(Vec4::ONE)));
    for size in [[0, 1], [1, 0], [8193, 1], [u32::MAX; 2]] {
        assert!(matches!(stage.render(size), Err(RenderError::Size { max: 8192, .. })));
    }
    let faults: [fn(&mut Scene); 7] = [
        |scene| scene.camera.distance = 0.0,
        |scene| scene.camera.yaw = f32::NAN,
        |scene| scene.camera.fov = 45.0,
        |scene| scene.sun.direction = Vec3::ZERO,
        |scene| scene.sky.ambient = vec3(0.0, f32::INFINITY, 0.0),
        |scene| scene.detail = Detail::Within(-1.0),
        |scene| scene.lights = vec![PointLight::new(Vec3::Z, Vec3::ONE); PointLight::MAX + 1],
    ];
    let good = stage.scene.clone();
    for fault in faults {
        fault(&mut stage.scene);
        assert!(matches!(stage.render([1, 1]), Err(RenderError::Scene(_))), "{:?}", stage.scene);
        stage.scene = good.clone();
    }
    stage.shows_in_the_middle([255; 3]);
}
