//! Markers, loops and ends.

use throng_rig::model::Marker;

use super::*;

fn marked(duration: f32, markers: &[(&str, f32)]) -> Clip {
    let mut clip = lift(duration, [0.0, duration]);
    clip.markers = markers.iter().map(|&(name, time)| Marker::new(name, time)).collect();
    clip
}

/// A second long, with markers `s`, `a`, `b` and `e` at 0, 0.25, 0.75 and 1.
fn listening(mode: LoopMode, speed: f32) -> Scene {
    let markers = [("b", 0.75), ("s", 0.0), ("e", 1.0), ("a", 0.25)];
    let (mut scene, [clip]) = Scene::new([marked(1.0, &markers)]);
    scene.play(Play::new(clip).with_mode(mode).with_speed(speed).with_events());
    scene
}

impl Scene {
    /// The markers' names, with `|` for a loop and `.` for the end.
    fn heard(&mut self) -> String {
        let spell = |event: Event| match event.kind {
            EventKind::Marker(name) => name.to_string(),
            EventKind::Looped => "|".into(),
            _ => ".".into(),
        };
        self.crowd.drain_events().map(spell).collect()
    }
}

#[test]
fn each_crossing_is_heard_once_whatever_the_step() {
    let cases = [
        (LoopMode::Loop, 1.0, "sabe|sabe|sa"),
        (LoopMode::Loop, -1.0, "ebas|ebas|eb"),
        (LoopMode::Once, 1.0, "sabe."),
        (LoopMode::Once, -1.0, "ebas."),
        (LoopMode::PingPong, 1.0, "sabe|bas|a"),
        (LoopMode::PingPong, -1.0, "ebas|abe|b"),
    ];
    for (mode, speed, expected) in cases {
        for steps in [1, 2, 10, 1000] {
            let mut scene = listening(mode, speed);
            let heard: String =
                (0..steps).map(|_| scene.wait(2.5 / f64::from(steps)).heard()).collect();
            assert_eq!(heard, expected, "{mode:?} at {speed} in {steps} steps");
        }
    }
}

#[test]
fn a_step_of_many_cycles_counts_them_all() {
    for (mode, speed, counts) in [
        (LoopMode::Loop, 1.0, [1002, 1002, 1001, 1001, 1001]),
        (LoopMode::PingPong, -1.0, [501, 1002, 1001, 501, 1001]),
    ] {
        let heard = listening(mode, speed).wait(1001.5).heard();
        assert_eq!(['s', 'a', 'b', 'e', '|'].map(|mark| heard.matches(mark).count()), counts);
    }
}

#[test]
fn a_seek_is_silent_and_a_scrub_is_not() {
    let mut scene = listening(LoopMode::Loop, 1.0);
    let hero = scene.hero;
    assert_eq!(scene.wait(0.1).heard(), "s");
    scene.crowd.seek(hero, 0.8).unwrap();
    assert_eq!(scene.wait(0.1).heard(), "");
    scene.crowd.scrub(hero, 0.2).unwrap();
    assert_eq!(scene.heard(), "ba");
    scene.crowd.scrub(hero, 1.25).unwrap();
    assert_eq!(scene.heard(), "abe|sa");
    assert_eq!(scene.wait(0.6).heard(), "b");
}

#[test]
fn finished_is_heard_only_at_the_end_that_playback_heads_for() {
    let mut scene = listening(LoopMode::Once, -1.0);
    let hero = scene.hero;
    scene.crowd.pause(hero).unwrap();
    assert_eq!(scene.wait(1.0).heard(), "e");

    let mut scene = listening(LoopMode::Once, 1.0);
    let hero = scene.hero;
    assert_eq!(scene.wait(0.5).heard(), "sa");
    scene.crowd.scrub(hero, 0.0).unwrap();
    assert_eq!(scene.heard(), "as");
    assert_eq!(scene.wait(9.0).heard(), "abe.");
    scene.crowd.set_speed(hero, 2.0).unwrap();
    assert_eq!(scene.wait(9.0).heard(), "");
}

#[test]
fn a_clip_of_no_length_finishes_once() {
    let (mut scene, [pose]) = Scene::new([marked(0.0, &[("m", 0.0)])]);
    scene.play(Play::new(pose).with_events());
    assert_eq!(scene.wait(0.01).heard(), "m.");
    assert_eq!(scene.wait(5.0).heard(), "");
}

#[test]
fn events_name_their_source_and_come_in_order_of_time() {
    let (mut scene, [a, b]) = Scene::new([marked(1.0, &[("a", 0.5)]), marked(1.0, &[("b", 0.3)])]);
    let (hero, other, silent) =
        (scene.hero, scene.spawn(Affine3A::IDENTITY), scene.spawn(Affine3A::IDENTITY));
    let blend = Blend::new([(a, 1.0), (b, 2.0)]).unwrap();
    scene.play(Play::new(a).with_events());
    scene.crowd.play(other.layer(2), Play::new(blend).with_events()).unwrap();
    scene.crowd.play(silent, a).unwrap();
    let events = scene.wait(0.9).crowd.drain_events();
    let sources: Vec<_> = events.map(|event| (event.layer, event.clip)).collect();
    assert_eq!(sources, [(other.layer(2), b), (hero.into(), a)]);
}

#[test]
fn what_is_despawned_stopped_or_faded_from_falls_silent() {
    let endings: [fn(&mut Scene); 3] = [
        |scene| {
            scene.crowd.despawn(scene.hero).unwrap();
            scene.hero = scene.spawn(Affine3A::IDENTITY);
            scene.play(scene.crowd.clips(scene.rig).unwrap()[0]);
        },
        |scene| scene.crowd.stop(scene.hero, 5.0).unwrap(),
        |scene| scene.fade_to(scene.info().blend, 5.0),
    ];
    for end in endings {
        let mut scene = listening(LoopMode::Loop, 1.0);
        end(scene.wait(0.5));
        assert_eq!(scene.wait(3.0).heard(), "sa");
    }
}

/// Plays a clip of `LENGTH` notches one notch at a time. Marks lie on even notches.
struct Oracle {
    mode: LoopMode,
    markers: Vec<(String, i32)>,
    notch: i32,
    heard: String,
}

impl Oracle {
    const LENGTH: i32 = 16;

    fn pass(&mut self, notch: i32) {
        let here = self.markers.iter().filter(|marker| marker.1 == notch);
        self.heard.extend(here.map(|marker| &*marker.0));
    }

    fn go(&mut self, notches: i32) {
        let way = notches.signum();
        let (start, end) = if way < 0 { (Self::LENGTH, 0) } else { (0, Self::LENGTH) };
        for _ in 0..notches.abs() {
            if self.mode == LoopMode::Once && self.notch == end {
                return;
            }
            self.notch += way;
            let within = self.notch.rem_euclid(Self::LENGTH);
            let folded =
                Self::LENGTH - (self.notch.rem_euclid(2 * Self::LENGTH) - Self::LENGTH).abs();
            match self.mode {
                LoopMode::Loop if within == 0 => {
                    self.pass(end);
                    self.heard.push('|');
                    self.pass(start);
                }
                LoopMode::Loop => self.pass(within),
                LoopMode::Once => {
                    self.pass(self.notch);
                    self.heard.extend((self.notch == end).then_some('.'));
                }
                _ => {
                    self.pass(folded);
                    self.heard.extend((within == 0).then_some('|'));
                }
            }
        }
    }
}

#[test]
fn random_playback_is_heard_as_a_walk_notch_by_notch_would_be() {
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mode = [LoopMode::Loop, LoopMode::Once, LoopMode::PingPong][seed as usize % 3];
        let markers: Vec<_> = ('a'..='e')
            .take(rng.usize(..6))
            .map(|name| (name.into(), 2 * rng.i32(0..=8)))
            .collect();
        let mut oracle = Oracle { mode, markers, notch: 5, heard: String::new() };
        // A notch is a second.
        let timed: Vec<_> = oracle.markers.iter().map(|m| (&*m.0, m.1 as f32)).collect();
        let (mut scene, [clip]) = Scene::new([marked(Oracle::LENGTH as f32, &timed)]);
        let hero = scene.hero;
        scene.play(Play::new(clip).with_mode(mode).at_time(5.0).with_events());

        for _ in 0..40 {
            // Steps are of even length, so none ends on a mark, where rounding would decide.
            let (speed, notches) = (rng.i32(-3..=3), 2 * rng.i32(0..12));
            scene.crowd.set_speed(hero, speed as f32).unwrap();
            let pieces = rng.u8(1..4);
            for _ in 0..pieces {
                scene.wait(f64::from(notches) / f64::from(pieces));
            }
            oracle.go(speed * notches);
            assert_eq!(scene.heard(), std::mem::take(&mut oracle.heard), "seed {seed}");
            if mode != LoopMode::PingPong && (oracle.notch % 2 == 0 || rng.u8(..4) == 0) {
                oracle.notch = 2 * rng.i32(0..8) + 1;
                scene.crowd.seek(hero, oracle.notch as f32).unwrap();
            }
        }
    }
}
