// What the buffers hold. Each struct has a Rust twin in `crates/core/src/records.rs`, and a test
// compares the two field by field.

// No index, or no address.
const NONE = 0xffffffffu;
const WORKGROUP = 64u;

// All that an idle frame uploads.
struct Frame {
    // Nanoseconds, low word first.
    now: vec2u,
    number: u32,
}

// Characters of one rig whose palettes fit in one binding. Each has a slot, and slots may be empty.
struct Page {
    id: u32,
    slot_count: u32,
    joint_count: u32,
    // The joints, and then their further inverse bind matrices.
    entry_count: u32,
    level_count: u32,
    // In `words`: the joint at which each level ends.
    level_ends: u32,
    // In `words`: each joint that is not a first child.
    branch_starts: u32,
    branch_count: u32,
    // The `vec4f`s that each slot has in `palettes`, of which the first three for each entry are
    // its rows.
    block_size: u32,
    sample_lanes: u32,
    hierarchy_lanes: u32,
}

const LOOP = 0u;
const ONCE = 1u;
const PING_PONG = 2u;

// A clip, and a position in it that moves evenly with the clock. The pairs are 64-bit integers.
struct Playback {
    start: vec2u,
    // Signed, in 2^-64 of a cycle for each nanosecond.
    rate: vec2u,
    // The position at `start`: phase, then whole cycles.
    origin: vec2u,
    mode: u32,
    // In `quads`.
    clip: u32,
}

// The character has to be posed in every frame, seen or not: others depend on its pose, or the host
// may have taken it beyond the reach of its clips.
const PINNED = 1u;

// Each feature that a character does not use is one `NONE` here.
struct Character {
    // All that it plays, unless it has steps. Root motion follows it either way.
    playback: Playback,
    // In `placements` and `instances`; `NONE` for an empty slot.
    index: u32,
    user_data: u32,
    flags: u32,
    // The number of the frame in which it was spawned or teleported.
    appeared: u32,
    // The first of each, in the array of that name.
    steps: u32,
    controls: u32,
    morph_weights: u32,
    travel: u32,
    link: u32,
}

// A place between two rows of a clip.
struct Cursor {
    clip: u32,
    row: u32,
    // In `words`: the row's keys. The next row's are `stride` further on.
    keys: u32,
    stride: u32,
    fraction: f32,
}

// The last of a character's steps, controls or morph weights.
const LAST = 1u;
const ENDS_LAYER = 2u;
const ADDITIVE = 4u;

// One clip of one layer of a character that plays several. The first is the rest pose.
struct Step {
    playback: Playback,
    fade_start: vec2u,
    // Within the layer, at the start and the end of the fade.
    weights: vec2f,
    fade_length: f32,
    layer_weight: f32,
    // In `words`: a weight for each joint.
    mask: u32,
    flags: u32,

    // The rest is written by the advance stage.
    cursor: Cursor,
    // How far the layer's pose moves towards this clip's: 1 for its first, 0 to skip it.
    share: f32,
    // How much of the layer shows, on the step that ends it; otherwise 0.
    strength: f32,
}

// A character to pose in this frame. Those that show one clip are listed from the front, with its
// cursor. Those that blend are listed from the back: see `job_steps`.
struct Job {
    slot: u32,
    cursor: Cursor,
}

// A job that blends has no cursor, and keeps a range of `steps` in its place.
fn blend_job(slot: u32, steps: vec2u) -> Job {
    return Job(slot, Cursor(NONE, steps.x, steps.y, 0u, 0.0));
}

fn job_steps(job: Job) -> vec2u {
    return vec2(job.cursor.row, job.cursor.keys);
}

// How many jobs there are, and the size of each indirect dispatch over them.
struct Tally {
    sample: vec3u,
    singles: u32,
    blend: vec3u,
    blends: u32,
    hierarchy: vec3u,
    total: u32,
    // An invocation for each job.
    each: vec3u,
    // Where the first job that blends is.
    first_blend: u32,
}

// Where job number `n` of all `tally.total` is.
fn job_index(tally: Tally, n: u32) -> u32 {
    return select(tally.first_blend + n - tally.singles, n, n < tally.singles);
}

// One palette entry of a rig.
struct Joint {
    // Undoes the inverse bind matrix in the parent's palette entry.
    parent_to_bind: mat3x4f,
    bind_to_joint: mat3x4f,
    // `NONE` for a root. For an entry after the joints, the joint that it belongs to.
    parent: u32,
    // `NONE` at the tip of a branch.
    first_child: u32,
}

// Where a character is: a point of its model is at `origin + vec4(point, 1) * model_to_origin`.
// Only `origin` is ever large, so a renderer that subtracts its eye from it first loses nothing.
struct Instance {
    model_to_origin: mat3x4f,
    origin: vec3f,
    user_data: u32,
}

// Root motion. A point on the ground is x, z and turns about +y.
struct Travel {
    // In `words`: the path of each clip in the blend.
    paths: vec4u,
    weights: vec4f,
    // After the fade, the character is at this times the travel of its playback.
    base: vec3f,
    // In `knots`: the points of the fade, `spans + 1` of them.
    knots: u32,
    // One cycle's offset, and half of its turn as a signed fraction of 2^64.
    cycle: vec2f,
    half_turn: vec2u,
    fade_start: vec2u,
    fade_length: f32,
    spans: u32,
}

const OVERRIDE = 0u;
const LOOK_AT = 1u;
const TWO_BONE_IK = 2u;
const TARGET_IN_WORLD = 2u;
const POLE_IN_WORLD = 4u;

// | kind | `rotation` | `first` | `second` | `weights` |
// |---|---|---|---|---|
// | override | the rotation | the translation | the scale | for those three |
// | look-at | sine and cosine of half the limit | the target | the forward axis | the first |
// | two-bone IK | | the target | the pole | the first |
struct Control {
    rotation: vec4f,
    first: vec3f,
    kind: u32,
    second: vec3f,
    flags: u32,
    weights: vec3f,
    // The character's controls wait for this round, in which its place in the world is known.
    round: u32,
    // The joint; for IK also the middle and the end.
    joints: vec3u,
}

// A morph weight that the host has set. A character's are sorted by target.
struct MorphWeight {
    morph_target: u32,
    weight: f32,
    flags: u32,
}

// An attachment.
struct Link {
    // Written by the place stage.
    child_to_joint: mat3x4f,
    // Written by the socket stage.
    joint_to_parent: mat3x4f,
    // 0 in a link that is free or was never written.
    is_used: u32,
    // Character indices.
    child: u32,
    parent: u32,
    // The parent's own link, if it is attached too.
    next: u32,
    // Where the parent is posed, and the joint; `NONE` for its model space.
    page: u32,
    slot: u32,
    joint: u32,
}
