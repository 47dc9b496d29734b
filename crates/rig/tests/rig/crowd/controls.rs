//! Overrides, look-at and two-bone IK.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use throng_rig::glam::{Quat, vec3};
use throng_rig::model::Joint;

use super::*;

impl Scene {
    fn control(&mut self, control: impl Into<Control>) -> &mut Self {
        self.crowd.set_control(self.hero, control).unwrap();
        self
    }

    fn aim_of(&self, joint: JointId) -> Vec3 {
        self.joint(joint).x_axis.normalize().into()
    }
}

fn at_rest() -> Scene {
    Scene::new([]).0
}

fn look(target: Vec3) -> LookAt {
    LookAt::new(ELBOW, Vec3::X, Target::Model(target))
}

fn reach(target: Vec3, pole: Vec3) -> TwoBoneIk {
    TwoBoneIk::new([SHOULDER, ELBOW, WRIST], Target::Model(target), Target::Model(pole))
}

#[test]
fn an_override_replaces_only_its_parts_and_can_be_cleared() {
    let (mut scene, [high]) = Scene::new([hold(2.0)]);
    scene.play(high);
    let turn = JointOverride::new(SHOULDER).with_rotation(Quat::from_rotation_z(FRAC_PI_2) * 5.0);
    assert_near(scene.control(turn).place_of(WRIST), vec3(0.0, 9.0, 0.0));
    let all = turn.with_translation(Vec3::Z * 4.0).with_scale(Vec3::splat(3.0)).with_weight(0.5);
    let expected = vec3(0.0, 1.0, 2.0) + vec3(1.0, 1.0, 0.0).normalize() * 14.0;
    assert_near(scene.control(all).place_of(WRIST), expected);
    scene.crowd.clear_controls(scene.hero, SHOULDER).unwrap();
    assert_near(scene.place_of(WRIST), vec3(7.0, 2.0, 0.0));
}

#[test]
fn look_at_keeps_to_its_limit_and_its_weight() {
    let above = look(vec3(3.0, 9.0, 0.0));
    let cases = [
        (above, FRAC_PI_2),
        (above.with_weight(0.5), FRAC_PI_4),
        (above.with_max_angle(0.3), 0.3),
        (above.with_max_angle(0.3).with_weight(0.5), 0.15),
        (above.with_max_angle(0.0), 0.0),
        (look(Vec3::X * 3.0), 0.0),
    ];
    for (control, angle) in cases {
        let expected =
            Affine3A::from_rotation_translation(Quat::from_rotation_z(angle), Vec3::X * 3.0);
        assert_near(at_rest().control(control).joint(ELBOW), expected);
    }
    assert_near(at_rest().control(look(-Vec3::X)).aim_of(ELBOW), -Vec3::X);
}

#[test]
fn controls_run_parents_first_whatever_the_order_of_the_calls() {
    let mut scene = at_rest();
    scene.control(look(vec3(0.0, 4.0, 5.0)));
    scene.control(LookAt::new(SHOULDER, Vec3::X, Target::Model(Vec3::Y * 9.0)));
    scene.control(JointOverride::new(SHOULDER).with_translation(Vec3::Y));
    assert_near(scene.place_of(WRIST), vec3(0.0, 4.0, 4.0));
}

#[test]
fn ik_makes_the_three_four_five_triangle_towards_the_pole() {
    for side in [Vec3::Y, -Vec3::Y, Vec3::Z] {
        let mut scene = at_rest();
        scene.control(reach(Vec3::X * 5.0, side * 9.0 - Vec3::X));
        assert_near(scene.place_of(ELBOW), Vec3::X * 1.8 + side * 2.4);
        assert_near(scene.place_of(WRIST), Vec3::X * 5.0);
    }
}

#[test]
fn ik_at_half_weight_turns_each_joint_half_way() {
    let mut scene = at_rest();
    // In full, the shoulder turns by 90° and the elbow by -90°.
    scene.control(reach(vec3(4.0, 3.0, 0.0), Vec3::Y * 9.0).with_weight(0.5));
    assert_near(scene.aim_of(SHOULDER), vec3(1.0, 1.0, 0.0).normalize());
    assert_near(scene.aim_of(ELBOW), Vec3::X);
}

#[test]
fn ik_gets_as_near_as_it_can_to_what_it_cannot_reach() {
    let cases = [
        (Vec3::Z * 50.0, Vec3::Z * 7.0),
        (Vec3::X * -1e9, Vec3::X * -7.0),
        (Vec3::Z * 0.25, Vec3::Z),
        (Vec3::ZERO, Vec3::X),
    ];
    for (target, wrist) in cases {
        // A pole that is of use, one in line with the target, and one on the shoulder.
        for pole in [Vec3::Y, target, Vec3::ZERO] {
            let mut scene = at_rest();
            assert_within(scene.control(reach(target, pole)).place_of(WRIST), wrist, 1e-3);
            assert_near(scene.place_of(ELBOW).length(), 3.0);
        }
    }
}

#[test]
fn controls_on_a_collapsed_limb_change_nothing() {
    let collapses = [
        JointOverride::new(SHOULDER).with_scale(Vec3::ZERO),
        JointOverride::new(ELBOW).with_translation(Vec3::ZERO),
        JointOverride::new(WRIST).with_translation(Vec3::ZERO),
    ];
    for collapse in collapses {
        let mut scene = at_rest();
        let before = scene.control(collapse).joint(WRIST);
        assert_near(scene.control(reach(Vec3::Y * 2.0, Vec3::Z)).joint(WRIST), before);
    }
}

#[test]
fn world_targets_are_met_through_twist_joints_and_under_any_scale() {
    for seed in 0..200 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let stretch = |rng: &mut fastrand::Rng| {
            let mirror = if rng.bool() { vec3(-1.0, 1.0, 1.0) } else { Vec3::ONE };
            Transform::from_translation(random_vector(rng))
                .with_rotation(random_rotation(rng))
                .with_scale((random_vector(rng) * 0.5 + 1.0) * mirror)
        };
        let mut model = Model::new();
        let mut last = model.add_joint(Joint::new("body", None, stretch(rng)));
        let [upper, _, middle, _, end, head] = [(); 6].map(|()| {
            let rest = Transform::from_translation(Vec3::X + random_vector(rng) * 0.3);
            let rest = rest.with_rotation(Quat::from_scaled_axis(random_vector(rng) * 0.5));
            last = model.add_joint(Joint::new("", Some(last), rest));
            last
        });
        let mut scene = Scene::of(&model);
        let (hero, horse) = (scene.hero, scene.spawn(stretch(rng)));
        scene.crowd.attach_at(hero, Parent::Joint(horse, middle), stretch(rng)).unwrap();

        // Each bone is about 2 long.
        let upper_to_world = scene.crowd.joint_to_world(hero, upper).unwrap();
        let target = upper_to_world.transform_point3(random_rotation(rng) * Vec3::X * 2.0);
        let sight = random_vector(rng) * 30.0;
        scene.control(TwoBoneIk::new(
            [upper, middle, end],
            Target::World(target),
            Target::World(sight),
        ));
        scene.control(LookAt::new(head, Vec3::Z, Target::World(sight)));
        let [end, head] = [end, head].map(|joint| scene.crowd.joint_to_world(hero, joint).unwrap());
        assert_within(end.translation.into(), target, 1e-3);
        let wanted = (sight - Vec3::from(head.translation)).normalize();
        assert_within(head.z_axis.normalize().into(), wanted, 1e-3);
    }
}
