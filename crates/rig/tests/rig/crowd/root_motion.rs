//! Travel that is taken out of clips and given to characters.

use std::f64::consts::FRAC_PI_2;

use super::*;

fn walking<const N: usize>(clips: [Clip; N]) -> (Scene, [ClipId; N]) {
    let (mut scene, clips) = Scene::new(clips);
    scene.crowd.set_movement(scene.hero, Movement::RootMotion).unwrap();
    scene.play(clips[0]);
    (scene, clips)
}

impl Scene {
    fn reached(&self) -> Affine3A {
        self.world(self.hero)
    }
}

fn ahead(distance: f32) -> Affine3A {
    Affine3A::from_translation(Vec3::Z * distance)
}

#[test]
fn travel_adds_up_across_loops_in_both_directions() {
    for turn in [0.0, 0.7, -FRAC_PI_2, 4.0 * FRAC_PI_2] {
        for speed in [1.0, -1.5] {
            let (mut scene, _) = walking([walk(1.0, 2.0, turn)]);
            scene.crowd.set_speed(scene.hero, speed as f32).unwrap();
            let mut time = 0.0;
            for step in [0.25, 0.75, 0.125, 7.5] {
                time += step * speed;
                assert_within(scene.wait(step).reached(), circle(2.0, turn, time), 1e-3);
                assert_within(scene.joint(SHOULDER), Affine3A::IDENTITY, 1e-3);
            }
        }
    }
}

#[test]
fn once_stops_at_the_end_and_ping_pong_comes_back() {
    let (mut scene, [clip]) = walking([walk(1.0, 2.0, 0.0)]);
    scene.play(Play::new(clip).with_mode(LoopMode::Once));
    assert_near(scene.wait(5.0).reached(), ahead(2.0));
    scene.play(Play::new(clip).with_mode(LoopMode::PingPong));
    assert_near(scene.wait(5.75).reached(), ahead(2.5));
}

#[test]
fn a_seek_goes_nowhere_and_a_scrub_travels() {
    let (mut scene, _) = walking([walk(1.0, 2.0, 0.0)]);
    let hero = scene.hero;
    scene.wait(3.25).crowd.seek(hero, 0.75).unwrap();
    assert_near(scene.reached(), ahead(6.5));
    scene.crowd.scrub(hero, 2.25).unwrap();
    assert_near(scene.reached(), ahead(9.5));
    scene.crowd.scrub(hero, 0.0).unwrap();
    assert_near(scene.wait(1.0).reached(), ahead(11.0));
}

#[test]
fn a_scrub_during_a_fade_travels_by_the_clips_share() {
    let (mut scene, [_, go]) = walking([hold(0.0), walk(1.0, 8.0, 0.0)]);
    let hero = scene.hero;
    scene.fade_to(go, 1.0);
    assert_within(scene.wait(0.25).reached(), ahead(0.25), 1e-3);
    scene.crowd.scrub(hero, 0.75).unwrap();
    assert_within(scene.reached(), ahead(0.25 + 0.25 * 4.0), 1e-3);
}

#[test]
fn a_blend_covers_its_mean_distance_in_its_mean_time() {
    let (mut scene, [slow, fast]) = walking([walk(1.0, 1.0, 0.0), walk(0.5, 4.0, 0.0)]);
    scene.play(Blend::new([(slow, 1.0), (fast, 1.0)]).unwrap());
    assert_near(scene.wait(7.5).reached(), ahead(15.0));
}

#[test]
fn a_blend_of_turning_clips_follows_the_mean_turn() {
    let (mut scene, [straight, left]) = walking([walk(1.0, 1.0, 0.0), walk(1.0, 1.0, 0.4)]);
    scene.play(Blend::new([(straight, 1.0), (left, 1.0)]).unwrap());
    // The mean of two chords is 0.5% shorter than the chord of the mean turn.
    assert_within(scene.wait(4.5).reached(), circle(1.0, 0.2, 4.5), 0.03);
}

#[test]
fn a_fade_travels_the_integral_of_its_speed() {
    let (mut scene, [slow, fast]) = walking([walk(1.0, 1.0, 0.0), walk(0.5, 5.0, 0.0)]);
    let hero = scene.hero;
    scene.wait(0.5).fade_to(fast, 2.0);
    // The speed rises from 1 by 2 a second.
    assert_near(scene.wait(1.0).reached(), ahead(2.5));
    // From 3 back to 1 in a second, and a second at that.
    scene.fade_to(slow, 1.0);
    assert_near(scene.wait(2.0).reached(), ahead(5.5));
    scene.crowd.stop(hero, 1.0).unwrap();
    assert_near(scene.wait(9.0).reached(), ahead(6.0));
}

#[test]
fn a_fade_between_turns_ends_alike_at_any_frame_rate() {
    // The speed goes from 1 to 3 and the turn from 1 to -1 in the first of two seconds.
    let mut expected = Affine3A::IDENTITY;
    for step in 0..200 {
        let t = ((f64::from(step) + 0.5) / 100.0).min(1.0);
        expected *= circle(1.0 + 2.0 * t, 1.0 - 2.0 * t, 0.01);
    }
    for frames in [1, 8, 250] {
        let (mut scene, [_, right]) = walking([walk(1.0, 1.0, 1.0), walk(0.75, 3.0, -1.0)]);
        let (hero, mut taken) = (scene.hero, Affine3A::IDENTITY);
        scene.fade_to(right, 1.0);
        for _ in 0..frames {
            scene.wait(2.0 / f64::from(frames));
            taken *= scene.crowd.take_displacement(hero).unwrap().to_affine();
        }
        assert_within(scene.reached(), expected, 2e-3);
        assert_within(taken, expected, 2e-3);
    }
}

#[test]
fn travel_goes_on_from_wherever_the_host_puts_the_character() {
    let (mut scene, _) = walking([walk(1.0, 2.0, 0.5)]);
    let hero = scene.hero;
    let start =
        Affine3A::from_rotation_x(0.3) * ahead(5.0) * Affine3A::from_scale(Vec3::splat(2.0));
    scene.wait(THIRTY_DAYS + 0.25).crowd.set_transform(hero, start).unwrap();
    assert_near(scene.reached(), start);
    let end = start * circle(2.0, 0.5, 1.5);
    assert_within(scene.wait(1.5).reached(), end, 1e-3);

    scene.crowd.set_movement(hero, Movement::Manual).unwrap();
    scene.crowd.take_displacement(hero).unwrap();
    assert_within(scene.wait(3.0).reached(), end, 1e-3);
    let mut take = || scene.crowd.take_displacement(hero).unwrap().to_affine();
    assert_within(take(), circle(2.0, 0.5, 3.0), 1e-3);
    assert_near(take(), Affine3A::IDENTITY);
}

#[test]
fn upper_layers_do_not_move_the_character() {
    let (mut scene, [_, fast]) = walking([walk(1.0, 1.0, 0.0), walk(1.0, 9.0, 1.0)]);
    scene.crowd.play(scene.hero.layer(1), fast).unwrap();
    assert_near(scene.wait(2.5).reached(), ahead(2.5));
}

#[test]
fn a_fade_that_is_edited_in_every_frame_strays_by_less_than_10_ms_of_its_change_in_speed() {
    let (mut scene, [_, fast]) = walking([walk(1.0, 1.0, 0.0), walk(1.0, 3.0, 0.0)]);
    let hero = scene.hero;
    scene.fade_to(fast, 1.0);
    for _ in 0..250 {
        scene.wait(0.004).crowd.set_blend(hero, fast).unwrap();
    }
    assert_within(scene.reached(), ahead(2.0), 0.01 * 2.0);
}
