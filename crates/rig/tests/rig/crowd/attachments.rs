//! Characters that follow others.

use std::f32::consts::FRAC_PI_2;

use throng_rig::glam::vec3;

use super::*;

fn at(x: f32, y: f32, z: f32) -> Affine3A {
    Affine3A::from_translation(vec3(x, y, z))
}

#[test]
fn a_prop_follows_a_joint() {
    let (mut scene, [raise]) = Scene::new([bend(Vec3::Z, &[(ELBOW, [0.0, 180.0])])]);
    let prop = scene.crowd.add_rig(&Model::new().bake(&BakeOptions::default()).unwrap());
    let (hero, sword) = (scene.hero, scene.crowd.spawn(prop, at(9.0, 9.0, 9.0)).unwrap());
    scene.crowd.set_transform(hero, at(0.0, 0.0, 10.0)).unwrap();
    scene.crowd.attach_at(sword, Parent::Joint(hero, WRIST), at(1.0, 0.0, 0.0)).unwrap();
    scene.play(raise);
    let expected = at(3.0, 5.0, 10.0) * Affine3A::from_rotation_z(FRAC_PI_2);
    assert_near(scene.wait(0.5).world(sword), expected);
    assert_eq!(scene.crowd.parent(sword), Ok(Some(Parent::Joint(hero, WRIST))));
}

#[test]
fn a_passenger_boards_walks_and_alights_without_a_jump() {
    let (mut scene, [stroll, roll]) = Scene::new([walk(1.0, 1.0, 0.0), walk(1.0, 10.0, 0.0)]);
    let passenger = scene.hero;
    // It heads along x.
    let train = scene.spawn(at(-10.0, 0.0, 3.0) * Affine3A::from_rotation_y(FRAC_PI_2));
    for (character, clip) in [(passenger, stroll), (train, roll)] {
        scene.crowd.play(character, clip).unwrap();
        scene.crowd.set_movement(character, Movement::RootMotion).unwrap();
    }
    scene.wait(1.0).crowd.attach(passenger, Parent::Joint(train, ELBOW)).unwrap();
    assert_near(scene.world(passenger), at(0.0, 0.0, 1.0));
    assert_near(scene.wait(2.0).world(passenger), at(20.0, 0.0, 3.0));
    scene.crowd.detach(passenger).unwrap();
    assert_near(scene.wait(1.0).world(passenger), at(20.0, 0.0, 4.0));
}

#[test]
fn a_change_of_parent_keeps_the_world_pose_under_shear_and_mirrors() {
    let (mut scene, []) = Scene::new([]);
    let pose = at(1.0, 2.0, 3.0) * Affine3A::from_rotation_x(0.7);
    let child = scene.spawn(pose);
    for scale in [vec3(1.0, 3.0, 0.5), vec3(-2.0, 1.0, 1.0)] {
        let parent = scene.spawn(Affine3A::from_rotation_z(1.0) * Affine3A::from_scale(scale));
        scene.crowd.attach(child, Parent::Joint(parent, WRIST)).unwrap();
        assert_near(scene.world(child), pose);
    }
}

#[test]
fn a_despawned_parent_lets_go() {
    let (mut scene, []) = Scene::new([]);
    let [horse, rider, lance] = [(); 3].map(|()| scene.spawn(at(0.0, 1.0, 0.0)));
    scene.crowd.attach_at(rider, Parent::Joint(horse, ELBOW), at(0.0, 2.0, 0.0)).unwrap();
    scene.crowd.attach_at(lance, Parent::Joint(rider, WRIST), at(0.0, 0.0, 1.0)).unwrap();
    scene.crowd.despawn(horse).unwrap();
    assert_eq!(scene.spawn(at(50.0, 0.0, 0.0)).index(), horse.index());
    assert_eq!(scene.crowd.parent(rider), Ok(None));
    assert_near(scene.world(lance), at(10.0, 3.0, 1.0));
    scene.crowd.despawn(lance).unwrap();
    assert_eq!(scene.crowd.despawn(rider), Ok(()));
}

#[test]
fn a_chain_may_be_256_long_and_never_a_ring() {
    let (mut scene, []) = Scene::new([]);
    let chain = [(); 258].map(|()| scene.spawn(Affine3A::IDENTITY));
    let mut hang = |child: usize, parent: usize| {
        scene.crowd.attach_at(chain[child], Parent::Character(chain[parent]), at(1.0, 0.0, 0.0))
    };
    // Two halves first, so that joining them has to count both.
    (1..258).filter(|&link| link != 100).for_each(|link| hang(link, link - 1).unwrap());
    assert_eq!(hang(100, 99), Err(CrowdError::AttachmentTooDeep));
    hang(100, 98).unwrap();
    assert_eq!(hang(99, 257), Err(CrowdError::AttachmentTooDeep));
    assert_eq!(hang(0, 257), Err(CrowdError::AttachmentCycle));
    assert_eq!(hang(5, 5), Err(CrowdError::AttachmentCycle));
    assert_near(scene.world(chain[257]), at(256.0, 0.0, 0.0));
}
