//! The textbook loop's crowd as a Bevy app: an entity for each joint, as its glTF loader makes.

use std::error::Error;

use bevy_animation::animation_curves::{AnimatableCurve, AnimatableKeyframeCurve, AnimatedField};
use bevy_animation::graph::{AnimationGraph, AnimationGraphHandle};
use bevy_animation::{
    AnimatedBy, AnimationClip, AnimationPlayer, AnimationPlugin, AnimationTargetId, animated_field,
};
use bevy_app::{App, TaskPoolOptions, TaskPoolPlugin};
use bevy_asset::{AssetPlugin, Assets};
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec3};
use bevy_time::{TimePlugin, TimeUpdateStrategy};
use bevy_transform::prelude::*;
use bevy_transform::systems::StaticTransformOptimizations;
use throng_rig::glam::Mat4;

use crate::support::textbook::{Keys, Textbook};
use crate::support::{FRAME, phase};

pub struct BevyScene {
    app: App,
    /// The last character's, in the order of the textbook loop's bones.
    joints: Vec<Entity>,
}

impl BevyScene {
    pub fn new(textbook: &Textbook, count: usize) -> Result<Self, Box<dyn Error>> {
        // By default Bevy keeps some cores for its other pools, which have nothing to do here.
        let mut task_pool_options = TaskPoolOptions::default();
        task_pool_options.compute.min_threads = rayon::current_num_threads();
        let mut app = App::new();
        app.add_plugins((TaskPoolPlugin { task_pool_options }, TimePlugin, AssetPlugin::default()))
            .add_plugins((TransformPlugin, AnimationPlugin))
            .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME))
            // Everything moves, so looking for trees that stand still would only cost time.
            .insert_resource(StaticTransformOptimizations::Disabled);

        let world = app.world_mut();
        let clip = world.resource_mut::<Assets<AnimationClip>>().add(clip(textbook)?);
        let (graph, node) = AnimationGraph::from_clip(clip);
        let graph = AnimationGraphHandle(world.resource_mut::<Assets<AnimationGraph>>().add(graph));
        let mut joints = Vec::new();
        for index in 0..count {
            let mut player = AnimationPlayer::default();
            player.play(node).repeat().set_seek_time(phase(index) * textbook.duration);
            let root = world.spawn((Transform::IDENTITY, player, graph.clone())).id();
            joints.clear();
            for bone in &textbook.bones {
                let transform = Transform {
                    translation: Vec3::from_array(bone.translation.values[0].into()),
                    rotation: Quat::from_array(bone.rotation.values[0].into()),
                    scale: Vec3::from_array(bone.scale.values[0].into()),
                };
                let parent = ChildOf(bone.parent.map_or(root, |parent| joints[parent]));
                let joint = (transform, parent, target(bone.joint), AnimatedBy(root));
                joints.push(world.spawn(joint).id());
            }
        }
        app.finish();
        // The first update starts the clock and does not move it.
        app.update();
        Ok(Self { app, joints })
    }

    pub fn frame(&mut self) {
        self.app.update();
    }

    /// The largest difference in the last character's palette, over its largest number.
    pub fn difference_from(&self, textbook: &Textbook) -> f32 {
        let (mut difference, mut size) = (0.0_f32, 0.0_f32);
        let bones = self.joints.iter().zip(&textbook.bones).rev();
        for ((&joint, bone), &expected) in bones.zip(textbook.palettes().iter().rev()) {
            let joint_to_model = self.app.world().get::<GlobalTransform>(joint).copied();
            let joint_to_model = joint_to_model.unwrap_or_default().to_matrix().to_cols_array();
            let found = Mat4::from_cols_array(&joint_to_model) * bone.bind_to_joint;
            difference =
                (found - expected).abs().to_cols_array().into_iter().fold(difference, f32::max);
            size = expected.abs().to_cols_array().into_iter().fold(size, f32::max);
        }
        difference / size
    }
}

fn target(joint: usize) -> AnimationTargetId {
    AnimationTargetId::from_iter([joint.to_string()])
}

/// A curve for each channel that has more than one key. The rest keep their spawned value.
fn clip(textbook: &Textbook) -> Result<AnimationClip, Box<dyn Error>> {
    let mut clip = AnimationClip::default();
    for bone in &textbook.bones {
        macro_rules! add_curve {
            ($channel:ident, $convert:expr) => {
                let Keys { times, values, .. } = &bone.$channel;
                if times.len() > 1 {
                    let values = values.iter().map(|value| $convert(value.to_array()));
                    let keys = AnimatableKeyframeCurve::new(times.iter().copied().zip(values))?;
                    let curve = AnimatableCurve::new(animated_field!(Transform::$channel), keys);
                    clip.add_curve_to_target(target(bone.joint), curve);
                }
            };
        }
        add_curve!(translation, Vec3::from_array);
        add_curve!(rotation, Quat::from_array);
        add_curve!(scale, Vec3::from_array);
    }
    clip.set_duration(textbook.duration);
    Ok(clip)
}
