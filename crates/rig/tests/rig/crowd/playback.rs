//! Time within one clip. The clip's height is its time, unless a test says otherwise.

use super::*;

fn ramp(play: impl FnOnce(Play) -> Play) -> Scene {
    let (mut scene, [clip]) = Scene::new([lift(2.0, [0.0, 2.0])]);
    scene.play(play(Play::new(clip)));
    scene
}

#[test]
fn each_mode_runs_forwards_and_backwards() {
    // At 0.5, 2.25, 4.75 and 7 seconds.
    let cases = [
        (LoopMode::Loop, 1.0, [0.5, 0.25, 0.75, 1.0]),
        (LoopMode::Loop, -1.0, [1.5, 1.75, 1.25, 1.0]),
        (LoopMode::Loop, 2.5, [1.25, 1.625, 1.875, 1.5]),
        (LoopMode::Loop, 0.0, [0.0; 4]),
        (LoopMode::Once, 1.0, [0.5, 2.0, 2.0, 2.0]),
        (LoopMode::Once, -0.5, [1.75, 0.875, 0.0, 0.0]),
        (LoopMode::PingPong, 1.0, [0.5, 1.75, 0.75, 1.0]),
        (LoopMode::PingPong, -1.0, [1.5, 0.25, 1.25, 1.0]),
    ];
    for (mode, speed, times) in cases {
        let mut scene = ramp(|play| play.with_mode(mode).with_speed(speed));
        for (step, time) in [0.5, 1.75, 2.5, 2.25].into_iter().zip(times) {
            assert_near(scene.wait(step).height(), time);
            assert_near(scene.info().time, time);
        }
        assert_eq!(scene.info().is_finished, mode == LoopMode::Once);
    }
}

#[test]
fn playback_starts_where_it_is_asked_to() {
    assert_near(ramp(|play| play.at_time(0.75)).height(), 0.75);
    assert_near(ramp(|play| play.at_phase(0.75)).height(), 1.5);
    assert_near(ramp(|play| play.at_time(4.5)).height(), 0.5);
    assert_near(ramp(|play| play.at_time(-0.5)).height(), 1.5);
    assert_near(ramp(|play| play.at_time(4.5).with_mode(LoopMode::Once)).height(), 2.0);
    assert_near(ramp(|play| play.at_time(2.5).with_mode(LoopMode::PingPong)).height(), 1.5);
    for mode in [LoopMode::Loop, LoopMode::Once, LoopMode::PingPong] {
        assert_near(ramp(|play| play.with_speed(-1.0).with_mode(mode)).wait(1e-6).height(), 2.0);
    }
}

#[test]
fn a_clip_played_for_just_its_length_has_finished() {
    for speed in [1.0, -1.0] {
        let mut scene = ramp(|play| play.with_mode(LoopMode::Once).with_speed(speed));
        assert!(!scene.wait(1.999_999).info().is_finished);
        assert!(scene.wait(0.000_001).info().is_finished);
    }
}

#[test]
fn a_pause_holds_and_keeps_the_speed() {
    let mut scene = ramp(|play| play.with_speed(0.5));
    let hero = scene.hero;
    scene.wait(1.0).crowd.pause(hero).unwrap();
    assert_near(scene.wait(100.3).height(), 0.5);
    assert!(scene.info().is_paused);
    scene.crowd.seek(hero, 1.0).unwrap();
    assert_near(scene.wait(1.0).height(), 1.0);
    scene.crowd.resume(hero).unwrap();
    assert_near(scene.wait(1.0).height(), 1.5);
}

#[test]
fn a_change_of_speed_does_not_jump() {
    let mut scene = ramp(|play| play.with_mode(LoopMode::PingPong));
    let hero = scene.hero;
    scene.wait(1002.5);
    let mut time = 1.5;
    // It is on its way back, so a positive speed lowers the time.
    for (speed, next) in [(2.0, 1.0), (-1.0, 1.25), (0.0, 1.25), (4.0, 0.25)] {
        scene.crowd.set_speed(hero, speed).unwrap();
        assert_near(scene.height(), time);
        time = next;
        assert_near(scene.wait(0.25).height(), time);
    }
}

#[test]
fn a_finished_clip_turns_back_at_once() {
    let mut scene = ramp(|play| play.with_mode(LoopMode::Once));
    let hero = scene.hero;
    scene.wait(50.0).crowd.set_speed(hero, -1.0).unwrap();
    assert_near(scene.wait(0.5).height(), 1.5);
}

#[test]
fn seeking_wraps_or_stops_and_keeps_the_direction() {
    // From 2.5 seconds in: what shows at once, and a quarter of a second later.
    let cases = [
        (LoopMode::Loop, 1.0, [1.0, 1.25]),
        (LoopMode::Loop, 5.0, [1.0, 1.25]),
        (LoopMode::Loop, -0.5, [1.5, 1.75]),
        (LoopMode::Once, 0.5, [0.5, 0.75]),
        (LoopMode::Once, 5.0, [2.0, 2.0]),
        (LoopMode::Once, -5.0, [0.0, 0.25]),
        (LoopMode::PingPong, 0.5, [0.5, 0.25]),
        (LoopMode::PingPong, 5.0, [2.0, 1.75]),
    ];
    for (mode, to, [now, later]) in cases {
        for jump in [Crowd::seek, Crowd::scrub] {
            let mut scene = ramp(|play| play.with_mode(mode));
            let hero = scene.hero;
            jump(&mut scene.wait(2.5).crowd, hero, to).unwrap();
            assert_near(scene.height(), now);
            assert_near(scene.wait(0.25).height(), later);
        }
    }
}

#[test]
fn frames_are_as_even_after_thirty_days() {
    let mut scene = ramp(|play| play.at_time(0.25));
    // The rate is rounded to 2⁻⁶⁴ of a cycle a nanosecond, which adds up to 0.3 ms.
    assert_within(scene.wait(THIRTY_DAYS).height(), 0.25, 3e-4);
    for _ in 0..100 {
        let before = scene.height();
        assert_within(scene.wait(0.001).height() - before, 0.001, 1e-6);
    }
}

#[test]
fn a_clip_of_no_length_holds_its_pose() {
    let (mut scene, [pose]) = Scene::new([lift(0.0, [3.0; 2])]);
    let hero = scene.hero;
    for mode in [LoopMode::Loop, LoopMode::Once, LoopMode::PingPong] {
        for speed in [1.0, 0.0, -1.0] {
            scene.play(Play::new(pose).with_mode(mode).with_speed(speed).at_time(0.0));
            assert_eq!(scene.height(), 3.0);
            scene.wait(1.0).crowd.scrub(hero, 0.5).unwrap();
            assert_eq!((scene.height(), scene.info().time), (3.0, 0.0));
        }
    }
}

#[test]
fn extreme_speeds_and_clocks_give_a_pose_of_the_clip() {
    for speed in [f32::MAX, f32::MIN, f32::MIN_POSITIVE] {
        let mut scene = ramp(|play| play.with_speed(speed).with_events());
        for step in [Duration::from_secs(1), Duration::MAX, Duration::MAX] {
            scene.crowd.advance(step);
            assert!((0.0..=2.0).contains(&scene.height()));
        }
    }
}
