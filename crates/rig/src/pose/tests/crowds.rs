//! Many characters at once.

use std::time::Duration;

use fastrand::Rng;
use glam::{Affine3A, Vec3};

use super::{assert_near, crowd_with, posers, spawn_at};
use crate::pose::{write_morph_weights, write_palettes};
use crate::testing::{random_model, random_rotation, random_vector};
use crate::{
    BakeOptions, CpuPoser, Crowd, CrowdError, JointId, JointOverride, LookAt, MeshId, Parent, Play,
    Target, Transform, TwoBoneIk,
};

/// Three batches of two rigs, with gaps, fades, layers, controls and attachments.
fn busy_crowd() -> Crowd {
    let rng = &mut Rng::with_seed(3);
    let mut crowd = Crowd::new();
    let models = [random_model(1, 50), random_model(2, 9)];
    let rigs = models.each_ref().map(|m| crowd.add_rig(&m.bake(&BakeOptions::default()).unwrap()));
    let mut spawned = Vec::new();
    for _ in 0..150 {
        let kind = rng.usize(..2);
        let (joints, clips) = (&models[kind].joints, crowd.clips(rigs[kind]).unwrap().to_vec());
        let play = |rng: &mut Rng| Play::new(clips[rng.usize(..4)]).at_phase(rng.f32());
        let place = Affine3A::from_rotation_translation(random_rotation(rng), random_vector(rng));
        let id = crowd.spawn(rigs[kind], place).unwrap();
        for layer in 0..rng.usize(..4) {
            crowd.fade_to(id.layer(layer), play(rng), rng.f32()).unwrap();
            crowd.fade_to(id.layer(layer), play(rng), rng.f32()).unwrap();
            crowd.set_weight(id.layer(layer), (2.0 * rng.f32()).min(1.0)).unwrap();
        }
        let joint = JointId::new(rng.usize(..joints.len()));
        let parent = |joint: JointId| joints[joint.index()].parent;
        let limb = parent(joint).and_then(|middle| Some([parent(middle)?, middle, joint]));
        let (target, pole) = (Target::World(random_vector(rng)), Target::Model(Vec3::Y * 9.0));
        match (rng.u8(..5), limb) {
            (0, Some(limb)) => crowd.set_control(id, TwoBoneIk::new(limb, target, pole)),
            (1, _) => crowd.set_control(id, LookAt::new(joint, Vec3::Z, target)),
            (2, _) => crowd.set_control(id, JointOverride::new(joint).with_scale(Vec3::ZERO)),
            _ => crowd.set_morph_weight(id, MeshId::new(0), 1, 0.75),
        }
        .unwrap();
        // The parent comes later in the crowd than the child.
        if let Some(&child) = spawned.last().filter(|_| rng.bool()) {
            crowd.attach_at(child, Parent::Joint(id, joint), place).unwrap();
        }
        spawned.push(id);
    }
    spawned.iter().step_by(11).for_each(|&id| crowd.despawn(id).unwrap());
    crowd.advance(Duration::from_millis(300));
    crowd
}

#[test]
fn every_instruction_set_agrees_with_the_queries() {
    let crowd = busy_crowd();
    for poser in posers(&crowd) {
        for id in crowd.characters() {
            let pose = poser.get(id).unwrap();
            assert_near(pose.model_to_world(), crowd.model_to_world(id).unwrap(), 1e-3, &poser);
            for (index, whole) in crowd.pose(id).unwrap().into_iter().enumerate() {
                let joint = JointId::new(index);
                assert_eq!(crowd.joint_to_model(id, joint).unwrap(), whole);
                assert_near(pose.joint_to_model(joint).unwrap(), whole, 1e-3, &poser);
                let in_world = crowd.joint_to_world(id, joint).unwrap();
                assert_near(pose.joint_to_world(joint).unwrap(), in_world, 1e-3, &poser);
            }
            let weights = [0, 1].map(|t| crowd.morph_weight(id, MeshId::new(0), t).unwrap());
            assert_eq!(pose.morph_weights(MeshId::new(0)).unwrap(), weights);
        }
    }
}

#[test]
fn blocks_get_the_palettes_of_one_rig_and_nothing_else() {
    let crowd = busy_crowd();
    let poser = &posers(&crowd)[0];
    let (rig, baked) = crowd.rigs().next().unwrap();
    let rows = 3 * baked.data().skeleton.entry_count();
    let slots: Vec<_> = crowd.characters().flat_map(|id| [Some(id), None]).collect();
    let untouched = [7.0; 4];
    let mut out = vec![untouched; slots.len() * (rows + 2)];
    write_palettes(&crowd, rig, &slots, rows + 2, &mut out);

    for (id, block) in slots.iter().zip(out.chunks(rows + 2)) {
        let mut expected = Vec::new();
        if let Some(id) = id.filter(|&id| crowd.rig_of(id) == Ok(rig)) {
            let (pose, mut weights) = (poser.get(id).unwrap(), [7.0; 2]);
            expected.extend(pose.palette.as_flattened());
            write_morph_weights(&crowd, id, &mut weights);
            assert_eq!(pose.morph_weights(MeshId::new(0)).unwrap(), weights);
        }
        expected.resize(rows + 2, untouched);
        assert_eq!(block, expected);
    }
}

#[test]
fn a_poser_holds_the_last_crowd_and_no_other() {
    let (mut crowd, rig) = crowd_with(&random_model(1, 3), &BakeOptions::default());
    let first = spawn_at(&mut crowd, rig, 0, 0.0);
    let mut poser = CpuPoser::new();
    assert_eq!(poser.get(first).err(), Some(CrowdError::NotPosed));

    poser.pose(&crowd);
    crowd.despawn(first).unwrap();
    let second = spawn_at(&mut crowd, rig, 0, 0.0);
    assert_eq!(first.index(), second.index());
    assert_eq!(poser.get(second).err(), Some(CrowdError::NotPosed));
    let (pose, mesh, joint) = (poser.get(first).unwrap(), MeshId::new(2), JointId::new(3));
    assert_eq!(pose.skin(mesh), Err(CrowdError::NoSuchMesh { mesh, count: 2 }));
    assert_eq!(pose.joint_to_world(joint), Err(CrowdError::NoSuchJoint { joint, count: 3 }));

    poser.pose(&Crowd::new());
    assert_eq!(poser.get(first).err(), Some(CrowdError::NotPosed));
}

#[test]
fn a_rig_with_nothing_in_it_still_has_a_place() {
    let (mut crowd, rig) = crowd_with(&crate::Model::new(), &BakeOptions::default());
    let character = crowd.spawn(rig, Transform::from_translation(Vec3::X)).unwrap();
    for poser in posers(&crowd) {
        let found = poser.get(character).unwrap().model_to_world();
        assert_eq!(found, Affine3A::from_translation(Vec3::X));
    }
    assert_eq!(crowd.pose(character), Ok(Vec::new()));
}
