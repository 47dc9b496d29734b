//! Refused calls, and the removal of rigs, clips and masks.

use throng_rig::glam::{Quat, Vec2};
use throng_rig::model::AdditiveReference;

use super::*;

/// All that can be seen of a crowd.
fn observe(crowd: &Crowd) -> String {
    let character = |id: CharacterId| {
        let layers = [0, 1, 2].map(|index| crowd.playback(id.layer(index)));
        (id, crowd.pose(id), crowd.model_to_world(id), crowd.parent(id), layers)
    };
    let rigs: Vec<_> = crowd.rigs().map(|(id, _)| crowd.clips(id)).collect();
    format!("{rigs:?} {:?}", crowd.characters().map(character).collect::<Vec<_>>())
}

#[test]
fn a_refused_call_names_its_cause_and_changes_nothing() {
    use CrowdError::*;

    let nod = hold(1.0).into_additive(AdditiveReference::Rest);
    let (mut scene, [stroll, rise, nod]) = Scene::new([walk(1.0, 1.0, 0.5), hold(2.0), nod]);
    let (stranger, [stale_clip]) = Scene::new([hold(0.0)]);
    let [gone, flat, prop] =
        [1.0, 0.0, 2.0].map(|s| scene.spawn(Affine3A::from_scale(Vec3::splat(s))));
    let Scene { mut crowd, rig, hero } = scene;
    let other = crowd.add_rig(stranger.crowd.rig(stranger.rig).unwrap());
    let foreign_clip = crowd.clips(other).unwrap()[0];
    let foreign_baked = crowd.clip(foreign_clip).unwrap().clone();
    let [mask, stale_mask, foreign_mask] =
        [rig, rig, other].map(|rig| crowd.add_mask(rig, &Mask::all()).unwrap());
    crowd.remove_mask(stale_mask).unwrap();
    crowd.despawn(gone).unwrap();
    crowd.set_mask(hero.layer(1), mask).unwrap();
    crowd.set_movement(hero, Movement::RootMotion).unwrap();
    crowd.play(hero, rise).unwrap();
    crowd.fade_to(hero, Play::new(stroll).with_events(), 1.0).unwrap();
    crowd.attach(prop, Parent::Joint(hero, WRIST)).unwrap();
    crowd.advance(Duration::from_millis(500));

    let before = observe(&crowd);
    macro_rules! refused {
        ($error:pat => $($call:expr),+) => {$(
            let result = $call.map(drop);
            assert!(matches!(result, Err($error)), "{}: {result:?}", stringify!($call));
            assert!(result.unwrap_err().to_string().contains("; "), "it gives no remedy");
            assert_eq!(observe(&crowd), before, "{}", stringify!($call));
        )+};
    }
    let (origin, absent, here) = (Affine3A::IDENTITY, JointId::new(3), Target::Model(Vec3::ONE));
    for id in [gone, stranger.hero] {
        refused!(StaleCharacter => crowd.despawn(id), crowd.play(id, rise), crowd.stop(id, 0.0),
            crowd.pause(id), crowd.seek(id, 0.0), crowd.scrub(id, 0.0), crowd.set_blend(id, rise),
            crowd.set_weight(id, 1.0), crowd.set_mask(id, None), crowd.teleport(id, origin),
            crowd.set_movement(id, Movement::Manual), crowd.take_displacement(id), crowd.detach(id),
            crowd.attach(id, Parent::Character(hero)), crowd.attach(prop, Parent::Character(id)),
            crowd.set_control(id, JointOverride::new(ELBOW)), crowd.clear_controls(id, ELBOW),
            crowd.set_user_data(id, 1), crowd.pose(id), crowd.joint_to_world(id, ELBOW));
    }
    refused!(StaleRig => crowd.spawn(stranger.rig, origin), crowd.remove_rig(stranger.rig),
        crowd.add_mask(stranger.rig, &Mask::all()), crowd.add_clip(stranger.rig, &foreign_baked));
    refused!(StaleClip => crowd.play(hero, stale_clip), crowd.remove_clip(stale_clip),
        crowd.set_blend(hero, Blend::new([(rise, 2.0), (stale_clip, 1.0)]).unwrap()));
    refused!(StaleMask => crowd.set_mask(hero, stale_mask), crowd.remove_mask(stale_mask));
    refused!(ForeignClip { .. } => crowd.play(hero, foreign_clip), crowd.add_clip(rig, &foreign_baked));
    refused!(ForeignMask => crowd.set_mask(hero, foreign_mask));
    refused!(InUse { characters: 3, .. } => crowd.remove_rig(rig));
    refused!(InUse { characters: 1, .. } => crowd.remove_clip(stroll), crowd.remove_clip(rise),
        crowd.remove_mask(mask));
    refused!(NoSuchLayer { index: 8 } => crowd.play(hero.layer(8), rise), crowd.stop(hero.layer(8), 0.0));
    refused!(NoSuchClip { .. } => crowd.find_clip(rig, "swim"));
    refused!(NoSuchJoint { count: 3, .. } => crowd.joint_to_model(hero, absent),
        crowd.attach_at(prop, Parent::Joint(flat, absent), origin),
        crowd.add_mask(rig, &Mask::all().with_joint(absent, 0.0)),
        crowd.set_control(hero, TwoBoneIk::new([SHOULDER, ELBOW, absent], here, here)));
    refused!(NoSuchMorphTarget { .. } => crowd.set_morph_weight(hero, MeshId::new(0), 0, 1.0));
    refused!(NothingPlaying { index: 2 } => crowd.seek(hero.layer(2), 0.0), crowd.resume(hero.layer(2)));
    refused!(MixedAdditive => crowd.fade_to(hero, nod, 0.5), crowd.set_blend(hero, nod),
        crowd.play(hero, Blend::new([(rise, 1.0), (nod, 1.0)]).unwrap()));
    refused!(BlendSize { .. } => Blend::new([(rise, 0.0)]), Blend::new([(rise, 1.0); 5]),
        BlendSpace1d::new([]));
    refused!(RepeatedPosition { .. } => BlendSpace1d::new([(0.0, rise), (-0.0, stroll)]));
    refused!(NotAChain { .. } => crowd.set_control(hero, TwoBoneIk::new([ELBOW, ELBOW, WRIST], here, here)),
        crowd.set_control(hero, TwoBoneIk::new([SHOULDER, WRIST, ELBOW], here, here)));
    refused!(AttachmentCycle => crowd.attach_at(hero, Parent::Character(prop), origin));
    refused!(CollapsedParent => crowd.attach(prop, Parent::Character(flat)));
    refused!(BadValue { .. } => crowd.fade_to(hero, rise, -1.0), crowd.set_weight(hero, 1.5),
        crowd.set_control(hero, LookAt::new(ELBOW, Vec3::ZERO, here)));
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        let (point, play, joint) = (Vec3::splat(bad), Play::new(rise), JointOverride::new(ELBOW));
        let nowhere = Affine3A::from_translation(point);
        refused!(BadValue { .. } => crowd.spawn(rig, nowhere), crowd.set_transform(hero, nowhere),
            crowd.attach_at(prop, Parent::Character(flat), nowhere), crowd.fade_to(hero, rise, bad),
            crowd.play(hero, play.with_speed(bad)), crowd.play(hero, play.at_time(bad)),
            crowd.play(hero, play.at_phase(bad)), crowd.stop(hero, bad), crowd.set_speed(hero, bad),
            crowd.seek(hero, bad), crowd.scrub(hero, bad), crowd.set_weight(hero, bad),
            crowd.add_mask(rig, &Mask::all().with_subtree(ELBOW, bad)), Blend::new([(rise, bad)]),
            BlendSpace2d::new([(Vec2::splat(bad), rise)]),
            BlendSpace1d::new([(0.0, rise)]).unwrap().blend(bad),
            crowd.set_control(hero, joint.with_scale(point)),
            crowd.set_control(hero, joint.with_rotation(Quat::IDENTITY * bad)),
            crowd.set_control(hero, joint.with_weight(bad)),
            crowd.set_control(hero, LookAt::new(ELBOW, Vec3::X, Target::World(point))),
            crowd.set_control(hero, LookAt::new(ELBOW, Vec3::X, here).with_max_angle(bad)));
    }
    crowd.advance(Duration::from_millis(750));
    assert_eq!(
        crowd.drain_events().map(|event| event.kind).collect::<Vec<_>>(),
        [EventKind::Looped]
    );
}

#[test]
fn assets_come_and_go_at_run_time() {
    let (mut scene, [first]) = Scene::new([hold(1.0)]);
    let (rig, hero) = (scene.rig, scene.hero);
    let baked = scene.crowd.rig(rig).unwrap().bake_clip(&hold(5.0)).unwrap();
    let second = scene.crowd.add_clip(rig, &baked).unwrap();
    scene.play(first);
    scene.fade_to(second, 1.0);
    scene.wait(1.0).crowd.remove_clip(first).unwrap();
    assert_eq!(scene.crowd.clips(rig), Ok(&[second][..]));
    assert_near(scene.height(), 5.0);

    let Scene { mut crowd, .. } = scene;
    let mask = crowd.add_mask(rig, &Mask::all()).unwrap();
    crowd.despawn(hero).unwrap();
    crowd.remove_rig(rig).unwrap();
    assert_eq!(crowd.rigs().count(), 0);
    assert_eq!(crowd.remove_clip(second), Err(CrowdError::StaleClip));
    assert_eq!(crowd.remove_mask(mask), Err(CrowdError::StaleMask));
}
