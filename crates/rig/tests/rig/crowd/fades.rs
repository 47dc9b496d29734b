//! Cross-fades.

use super::*;

#[test]
fn a_fade_is_even_and_both_clips_keep_playing() {
    let (mut scene, [slow, fast]) = Scene::new([lift(4.0, [0.0, 4.0]), lift(4.0, [10.0, 18.0])]);
    scene.play(slow);
    scene.wait(1.0).fade_to(fast, 2.0);
    assert_near(scene.height(), 1.0);
    assert_near(scene.wait(0.5).height(), 0.75 * 1.5 + 0.25 * 11.0);
    assert_near(scene.info().fade, 0.25);
    assert_near(scene.wait(1.5).height(), 14.0);
    assert_near(scene.wait(1.0).height(), 16.0);
}

#[test]
fn a_layer_fades_in_from_rest_and_out_to_it() {
    let (mut scene, [high]) = Scene::new([hold(8.0)]);
    let hero = scene.hero;
    scene.fade_to(high, 1.0);
    assert_near(scene.wait(0.5).height(), 4.0);
    scene.crowd.stop(hero, 2.0).unwrap();
    assert_near(scene.height(), 4.0);
    assert_near(scene.wait(1.0).height(), 2.0);
    assert_eq!(scene.crowd.playback(hero), Ok(None));
    assert_near(scene.wait(1.0).height(), 0.0);
}

#[test]
fn an_interrupted_fade_carries_on_from_its_mix() {
    let (mut scene, [a, b, c]) = Scene::new([hold(4.0), hold(8.0), hold(-3.0)]);
    scene.play(a);
    scene.fade_to(b, 1.0);
    scene.wait(0.25).fade_to(c, 2.0);
    assert_near(scene.height(), 5.0);
    assert_near(scene.wait(0.5).height(), 0.75 * 5.0 + 0.25 * -3.0);
    scene.play(b);
    assert_near(scene.height(), 8.0);
}

#[test]
fn a_fade_restarted_in_every_frame_closes_in_geometrically() {
    let (mut scene, [a, b]) = Scene::new([hold(1.0), hold(0.0)]);
    scene.play(a);
    for frame in 1..150 {
        let before = scene.height();
        scene.fade_to(b, 0.5);
        assert_within(scene.height(), before, 1e-5);
        assert_near(scene.wait(0.01).height(), 0.98_f32.powi(frame));
    }
}

#[test]
fn interruptions_move_no_joint_of_a_random_rig() {
    for options in [BakeOptions::default(), BakeOptions::exact()] {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut crowd = Crowd::new();
        let rig = crowd.add_rig(&random_model(3, 12).bake(&options).unwrap());
        let hero = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        for _ in 0..300 {
            let (before, layer) = (crowd.pose(hero).unwrap(), hero.layer(rng.usize(..3)));
            let clip = crowd.clips(rig).unwrap()[rng.usize(..4)];
            match rng.u8(..5) {
                0 => crowd.stop(layer, 0.1 + rng.f32()).unwrap(),
                _ => crowd.fade_to(layer, clip, 0.1 + rng.f32()).unwrap(),
            }
            for (after, before) in crowd.pose(hero).unwrap().into_iter().zip(before) {
                assert_within(after, before, 1e-3);
            }
            crowd.advance(Duration::from_millis(rng.u64(..60)));
        }
    }
}

#[test]
fn a_fade_in_step_takes_over_the_phase() {
    let (mut scene, [long, short]) = Scene::new([lift(2.0, [0.0, 1.0]), lift(0.5, [0.0, 1.0])]);
    scene.play(long);
    scene.wait(2.5).fade_to(Play::new(short).in_step(), 0.125);
    assert_near(scene.info().time, 0.125);
    assert_near(scene.wait(0.125).height(), 0.5);
}
