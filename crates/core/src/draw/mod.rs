//! From the palette to the screen: meshes, views, culling and draws.

mod block;
mod body;
mod deform;
mod draws;
mod figure;
mod meshes;
mod reach;
pub(crate) mod records;
mod sights;
mod view;
mod views;

pub(crate) use block::Block;
pub(crate) use body::Body;
pub use deform::{DeformTarget, DeformedPart, DeformedVertex};
pub use draws::{Batch, Draw};
pub(crate) use figure::Figure;
pub use meshes::DeformedMesh;
pub(crate) use sights::{Counts, Sights};
pub use view::{Culling, View, ViewId};
pub(crate) use views::Views;

/// WGSL to paste into a vertex shader, with its bindings in `group`.
///
/// ```
/// let source = throng::wgsl(1) + "
///     @group(0) @binding(0) var<uniform> world_to_clip: mat4x4f;
///
///     @vertex
///     fn main(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> @builtin(position) vec4f {
///         return world_to_clip * vec4f(throng_vertex(v, i).position, 1.0);
///     }";
/// # naga::front::wgsl::parse_str(&source).unwrap();
/// ```
///
/// Every name in it starts with `throng` in some case. Only those below are for you to use. `v` and
/// `i` are as above, and world space is measured from the [view's origin](View::with_origin).
///
/// | In a [`Draw`] | Gives |
/// |---|---|
/// | `throng_vertex(v, i) -> ThrongVertex` | `position`, `normal` and `tangent` in world space; `uv`, `color`, `user_data` and `character`. The bitangent is `tangent.w * cross(normal, tangent.xyz)`. |
/// | `throng_position(v, i) -> vec3f` | The position alone, for depth and shadows |
/// | `throng_previous_position(v, i) -> vec3f` | The last frame's, from the last frame's origin: see [`GpuOptions::motion_vectors`](crate::GpuOptions::motion_vectors) |
/// | `throng_uv(v) -> vec2f`, `throng_color(v) -> vec4f` | Those alone. The colour is linear, and white if the mesh has none. |
/// | `throng_lod() -> u32` | The level of detail |
///
/// | In a [`Draw`] or a [`Batch`] | Gives |
/// |---|---|
/// | `throng_is_visible(i) -> bool` | Whether the instance is a character in view |
/// | `throng_character(i) -> u32` | Its [index](crate::CharacterId::index) |
/// | `throng_user_data(i) -> u32` | Its [user data](crate::Crowd::set_user_data) |
/// | `throng_model_to_world(i) -> mat4x3f` | Its transform |
/// | `throng_joint_count() -> u32` | The rig's joints, which are numbered as by [`JointId::index`](crate::JointId::index) |
/// | `throng_joint_parent(joint) -> u32` | The parent, or `THRONG_NONE` |
/// | `throng_joint_to_model(joint, i) -> mat4x3f` | Where a joint is |
/// | `throng_bind_to_model(joint, i) -> mat4x3f` | Its skinning matrix, for vertex buffers of your own |
/// | `throng_bounds(i) -> ThrongBounds` | `low` and `high` of a box around the pose, in model space. It loops over the joints. |
///
/// One pipeline serves every rig. If none of yours has morph targets, dual quaternions or
/// full-float vertices, set the pipeline constant `THRONG_MORPHS`, `THRONG_DUAL_QUATERNIONS` or
/// `THRONG_FULL_VERTICES` to 0 to compile that out.
pub fn wgsl(group: u32) -> String {
    throng_shaders::vertex(group)
}
