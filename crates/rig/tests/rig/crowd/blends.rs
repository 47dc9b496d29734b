//! Blends and blend spaces.

use throng_rig::glam::{Vec2, vec2};

use super::*;

fn clips<const N: usize>() -> [ClipId; N] {
    Scene::new([0.0; N].map(hold)).1
}

#[track_caller]
fn assert_weights<const N: usize>(blend: Blend, clips: [ClipId; N], expected: [f32; N]) {
    let weight = |clip| blend.parts().iter().find(|part| part.0 == clip).map_or(0.0, |part| part.1);
    let found = clips.map(weight);
    assert!((0..N).all(|i| found[i].is_near(expected[i], 1e-4)), "{found:?}, not {expected:?}");
}

#[test]
fn four_clips_keep_one_phase_over_their_mean_length() {
    let (mut scene, clips) = Scene::new([1.0, 2.0, 3.0, 4.0].map(|n| lift(n, [0.0, n * n])));
    scene.play(Blend::new(clips.into_iter().zip([4.0, 3.0, 2.0, 1.0])).unwrap());
    assert_near(scene.info().duration, 2.0);
    // The mean of 1, 4, 9 and 16 is 5, and the phase is a quarter.
    assert_near(scene.wait(20.5).height(), 1.25);

    scene.crowd.set_blend(scene.hero, clips[3]).unwrap();
    assert_near(scene.height(), 4.0);
    assert_near(scene.wait(1.0).height(), 8.0);
}

#[test]
fn a_still_pose_in_a_blend_does_not_hurry_the_others() {
    let (mut scene, [pose, rise]) = Scene::new([lift(0.0, [0.0; 2]), lift(2.0, [0.0, 8.0])]);
    scene.play(Blend::new([(pose, 3.0), (rise, 1.0)]).unwrap());
    assert_near(scene.info().duration, 2.0);
    assert_near(scene.wait(1.25).height(), 1.25);
}

#[test]
fn a_line_mixes_neighbours_and_holds_its_ends() {
    let clips @ [a, b, c] = clips();
    let space = BlendSpace1d::new([(6.0, c), (-2.0, a), (2.0, b)]).unwrap();
    let cases = [
        (f32::MIN, [1.0, 0.0, 0.0]),
        (-1.0, [0.75, 0.25, 0.0]),
        (2.0, [0.0, 1.0, 0.0]),
        (5.0, [0.0, 0.25, 0.75]),
        (f32::MAX, [0.0, 0.0, 1.0]),
    ];
    for (position, weights) in cases {
        assert_weights(space.blend(position).unwrap(), clips, weights);
    }
    assert_eq!(BlendSpace1d::new([(1.0, a)]).unwrap().blend(7.0), Ok(a.into()));
}

#[test]
fn a_space_by_speed_travels_at_the_speed_asked_for() {
    for idle in [3.0, 0.0] {
        let gaits = [walk(0.5, 4.0, 0.0), lift(idle, [0.0; 2]), walk(1.25, 1.5, 0.0)];
        let (mut scene, clips) = Scene::new(gaits);
        let (hero, space) = (scene.hero, BlendSpace1d::by_speed(&scene.crowd, clips).unwrap());
        scene.play(clips[0]);
        for speed in [0.0, 0.4, 1.5, 2.0, 3.7, 9.0] {
            scene.crowd.set_blend(hero, space.blend(speed).unwrap()).unwrap();
            let moved = scene.wait(2.0).crowd.take_displacement(hero).unwrap();
            assert_near(moved.translation, Vec3::Z * 2.0 * speed.min(4.0));
        }
    }
}

#[test]
fn a_triangle_mixes_its_corners_and_outside_goes_by_the_nearest_edge() {
    let clips = clips();
    let space = BlendSpace2d::new([Vec2::ZERO, Vec2::X, Vec2::Y].into_iter().zip(clips)).unwrap();
    let cases = [
        (vec2(0.2, 0.3), [0.5, 0.2, 0.3]),
        (vec2(0.25, -7.0), [0.75, 0.25, 0.0]),
        (vec2(3.25, 3.75), [0.0, 0.25, 0.75]),
        (vec2(-1.0, -1.0), [1.0, 0.0, 0.0]),
        (vec2(1e30, 0.0), [0.0, 1.0, 0.0]),
    ];
    for (position, weights) in cases {
        assert_weights(space.blend(position).unwrap(), clips, weights);
    }
}

/// Rounding leaves most of these lines a little crooked.
#[test]
fn clips_along_any_line_mix_with_their_neighbours_from_either_side() {
    let clips = clips::<4>();
    for degrees in (0..360).step_by(5) {
        let along = Vec2::from_angle((degrees as f32).to_radians());
        let point = |distance: f32| vec2(0.1, 0.7) + along * distance;
        let space = BlendSpace2d::new([0.0, 1.0, 3.0, 7.0].map(point).into_iter().zip(clips));
        for side in [-1.0, 0.0, 1.0] {
            let at =
                |distance| space.as_ref().unwrap().blend(point(distance) + along.perp() * side);
            assert_weights(at(1.5).unwrap(), clips, [0.0, 0.75, 0.25, 0.0]);
            assert_weights(at(6.0).unwrap(), clips, [0.0, 0.0, 0.25, 0.75]);
        }
    }
}

#[test]
fn weights_give_back_the_position_and_never_jump() {
    let ring: [_; 9] =
        std::array::from_fn(|i| Vec2::from_angle(i as f32 * 40f32.to_radians()) * 2.0);
    let grid: [_; 9] = std::array::from_fn(|i| vec2((i % 3) as f32, (i / 3) as f32) - 1.0);
    let tilted = grid.map(|point| Vec2::from_angle(0.4).rotate(point) * 1.1);
    let clips = clips::<9>();
    for points in [ring, grid, tilted] {
        let space = BlendSpace2d::new(points.into_iter().zip(clips)).unwrap();
        let weights = |position| {
            let blend = space.blend(position).unwrap();
            clips.map(|clip| blend.parts().iter().filter(|p| p.0 == clip).map(|p| p.1).sum::<f32>())
        };
        // A spiral from the middle to well outside, in steps of at most 0.008.
        let spiral = |step: u16| Vec2::from_angle(f32::from(step) * 0.002) * f32::from(step) * 2e-4;
        for step in 0..20_000 {
            let (now, next) = (weights(spiral(step)), weights(spiral(step + 1)));
            assert!((0..9).all(|i| now[i].is_near(next[i], 0.03)), "{now:?} to {next:?}");
            if spiral(step).length() < 1.0 {
                let mean: Vec2 = points.iter().zip(now).map(|(point, weight)| point * weight).sum();
                assert_near(mean.extend(0.0), spiral(step).extend(0.0));
            }
        }
    }
}
