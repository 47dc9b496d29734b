// What a host's vertex shader calls. `vertex` is the built-in vertex_index and `instance` the
// built-in instance_index. World space is measured from the origin of the view being drawn.

@group(THRONG_GROUP) @binding(0) var<uniform> throng_draw: ThrongDraw;
@group(THRONG_GROUP) @binding(1) var<storage> throng_geometry: array<vec4u>;
@group(THRONG_GROUP) @binding(2) var<storage> throng_palettes: array<vec4f>;
@group(THRONG_GROUP) @binding(3) var<storage> throng_instances: array<ThrongInstance>;
@group(THRONG_GROUP) @binding(4) var<uniform> throng_view: ThrongView;
@group(THRONG_GROUP) @binding(5) var<storage> throng_list: ThrongList;

// A morphed and skinned vertex, in world space.
struct ThrongVertex {
    position: vec3f,
    // Of unit length.
    normal: vec3f,
    // Of unit length. The bitangent is `w * cross(normal, tangent.xyz)`.
    tangent: vec4f,
    uv: vec2f,
    color: vec4f,
    user_data: u32,
    character: u32,
}

// Everything about a vertex.
fn throng_vertex(vertex: u32, instance: u32) -> ThrongVertex {
    let block = throng_block(instance);
    let point = throng_morphed_point(vertex, block);
    let bind_to_model = throng_skin(vertex, point.entry, block);
    let character = throng_character(instance);
    let place = throng_instances[character];
    let linear = throng_linear(bind_to_model) * throng_linear(place.model_to_origin);
    let frame = throng_frame(point, linear);
    return ThrongVertex(
        throng_place(point, bind_to_model, place, throng_view.origin),
        frame.normal,
        frame.tangent,
        throng_uv(vertex),
        throng_color(vertex),
        place.user_data,
        character,
    );
}

// A vertex's position alone, for depth and shadow passes.
fn throng_position(vertex: u32, instance: u32) -> vec3f {
    let place = throng_instances[throng_character(instance)];
    return throng_position_in(throng_block(instance), vertex, place, throng_view.origin);
}

// A vertex's position in the last frame, from the origin that the view had then. Without the
// option for motion vectors, it has the pose and the place of this frame.
fn throng_previous_position(vertex: u32, instance: u32) -> vec3f {
    let rig = throng_draw.rig;
    let block = throng_block(instance);
    var place = throng_instances[throng_character(instance)];
    if rig.past_instance != 0u {
        place.model_to_origin = throng_palette_entry(block + rig.past_instance, 0u);
        place.origin = throng_palettes[block + rig.past_instance + 3u].xyz;
    }
    return throng_position_in(block + rig.past_pose, vertex, place, throng_view.past_origin);
}

// The level of detail being drawn: 0 for the full mesh.
fn throng_lod() -> u32 {
    return throng_draw.first_bin / 2u;
}

// Whether an instance of a batch is a character that the view sees.
fn throng_is_visible(instance: u32) -> bool {
    let first = throng_list.starts[throng_draw.first_bin];
    return instance < throng_list.starts[throng_draw.end_bin] - first;
}

// The character's `CharacterId::index`.
fn throng_character(instance: u32) -> u32 {
    return throng_listed(instance).y;
}

// What `Crowd::set_user_data` gave the character.
fn throng_user_data(instance: u32) -> u32 {
    return throng_instances[throng_character(instance)].user_data;
}

// The character's transform.
fn throng_model_to_world(instance: u32) -> mat4x3f {
    let place = throng_instances[throng_character(instance)];
    var model_to_world = transpose(place.model_to_origin);
    model_to_world[3] += place.origin - throng_view.origin;
    return model_to_world;
}

// The number of joints in the rig. They are numbered as by `JointId::index`.
fn throng_joint_count() -> u32 {
    return throng_draw.rig.joint_count;
}

// A joint's parent, or `THRONG_NONE` for a root.
fn throng_joint_parent(joint: u32) -> u32 {
    return throng_geometry[throng_joint_record(joint)].y;
}

// A joint's skinning matrix, with the inverse bind matrix of the first skin that uses it.
fn throng_bind_to_model(joint: u32, instance: u32) -> mat4x3f {
    let entry = throng_geometry[throng_joint_record(joint)].x;
    return transpose(throng_palette_entry(throng_block(instance), entry));
}

// Where a joint is.
fn throng_joint_to_model(joint: u32, instance: u32) -> mat4x3f {
    let at = throng_joint_record(joint) + 1u;
    let last = vec4f(0.0, 0.0, 0.0, 1.0);
    let rows = mat4x4f(throng_floats(at), throng_floats(at + 1u), throng_floats(at + 2u), last);
    return throng_bind_to_model(joint, instance) * transpose(rows);
}

// The box in model space that culling goes by. It takes a loop over the joints.
fn throng_bounds(instance: u32) -> ThrongBounds {
    return throng_block_bounds(throng_block(instance));
}

fn throng_listed(instance: u32) -> vec2u {
    return throng_list.characters[throng_list.starts[throng_draw.first_bin] + instance];
}

fn throng_block(instance: u32) -> u32 {
    return throng_listed(instance).x * throng_draw.rig.block_size;
}

// The palette entry and the parent, then the three rows of joint to bind.
fn throng_joint_record(joint: u32) -> u32 {
    return throng_draw.rig.joint_table + 4u * joint;
}

fn throng_position_in(block: u32, vertex: u32, place: ThrongInstance, origin: vec3f) -> vec3f {
    let point = throng_morphed_point(vertex, block);
    return throng_place(point, throng_skin(vertex, point.entry, block), place, origin);
}

// The two origins cancel before anything small is added to them.
fn throng_place(point: ThrongPoint, skin: mat3x4f, place: ThrongInstance, origin: vec3f) -> vec3f {
    let in_model = vec4f(point.position, 1.0) * skin;
    return vec4f(in_model, 1.0) * place.model_to_origin + (place.origin - origin);
}
