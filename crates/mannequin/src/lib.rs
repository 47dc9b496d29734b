//! The built-in humanoid of throng, generated in code, and a few [`shapes`] to build with.
//!
//! ```
//! let model = throng_mannequin::model();
//! let clips: Vec<_> = model.clips.iter().map(|clip| clip.name.as_str()).collect();
//! assert_eq!(clips, ["idle", "walk", "run", "wave"]);
//! assert!(model.find_joint("hand.r").is_some());
//! ```

mod curve;
mod figure;
mod motion;
pub mod shapes;
mod skeleton;

use throng_rig::Model;

/// A person in a sweatshirt, trousers and trainers, with four looping clips.
///
/// The figure is 1.75 m tall and stands on y = 0, facing +z with its left towards +x. Its arms
/// slope down at 45°. It is one untextured mesh, coloured by vertex, with at most four influences.
/// The sweatshirt's material is named `shirt` and is nearly white, so that it takes a tint.
///
/// # Joints
///
/// No joint is rotated at rest, so each joint's axes are the model's.
///
/// | Part | Names, each the parent of the next |
/// |---|---|
/// | Trunk | `root` (on the ground), `hips`, `spine`, `chest`, `neck`, `head` |
/// | Arm, from `chest` | `clavicle.l`, `upper_arm.l`, `forearm.l`, `hand.l` |
/// | Finger, from `hand.l` | `thumb1.l`, `thumb2.l`, `thumb3.l`; likewise `index`, `middle`, `ring`, `little` |
/// | Leg, from `hips` | `thigh.l`, `shin.l`, `foot.l`, `toe.l` |
///
/// Names on the right end in `.r`.
///
/// # Clips
///
/// | Index | Name | Motion |
/// |---|---|---|
/// | 0 | `idle` | Breathes and shifts its weight |
/// | 1 | `walk` | 1.2 m/s |
/// | 2 | `run` | 3.2 m/s |
/// | 3 | `wave` | Stands as in `idle` and waves its right hand |
///
/// `walk` and `run` travel along +z as root motion. Each starts as the left foot lands, with a
/// `step.l` marker, and has `step.r` half way through, so the two blend in step.
pub fn model() -> Model {
    let mut model = Model::new();
    model.joints = skeleton::joints();
    figure::add_to(&mut model);
    model.clips = motion::clips();
    model
}
