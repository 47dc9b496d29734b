// Applies overrides, look-at and two-bone IK to the local pose. An invocation for each job.
//
// Each solves in the space of its joint's parent, so whatever scales or mirrors lie above make no
// difference. A zero vector stands for "no direction", and a control that meets one does nothing.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> tally: Tally;
@group(0) @binding(2) var<uniform> this_round: vec4u;
@group(0) @binding(3) var<storage> jobs: array<Job>;
@group(0) @binding(4) var<storage> characters: array<Character>;
@group(0) @binding(5) var<storage> controls: array<Control>;
@group(0) @binding(6) var<storage> joints: array<Joint>;
@group(0) @binding(7) var<storage> instances: array<Instance>;
@group(0) @binding(8) var<storage, read_write> palettes: array<vec4f>;

// The sine of the angle within which two directions count as lying along one line.
const STRAIGHT = 1e-3;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= tally.total {
        return;
    }
    let slot = jobs[job_index(tally, id.x)].slot;
    let first = characters[slot].controls;
    if first == NONE || controls[first].round != this_round.x {
        return;
    }
    let block = slot * page.block_size;
    for (var at = first; ; at++) {
        let control = controls[at];
        if control.kind == OVERRIDE {
            replace(block, control);
        } else {
            aim(block, control, instances[characters[slot].index]);
        }
        if (control.flags & LAST) != 0u {
            break;
        }
    }
}

fn replace(block: u32, control: Control) {
    let old = load_local(block, control.joints.x);
    let t = control.weights;
    store_local(block, control.joints.x, Transform(
        slerp(old.rotation, nearer(old.rotation, control.rotation), t.x),
        old.translation * (1.0 - t.y) + control.first * t.y,
        old.scale * (1.0 - t.z) + control.second * t.z,
    ));
}

fn aim(block: u32, control: Control, instance: Instance) {
    let joint = load_local(block, control.joints.x);
    let parent_to_model = chain(block, joints[control.joints.x].parent, NONE);
    let needs_world = (control.flags & (TARGET_IN_WORLD | POLE_IN_WORLD)) != 0u;
    if !is_invertible(parent_to_model) || (needs_world && !is_invertible(instance.model_to_origin)) {
        return;
    }
    let target_point = in_model(control.first, (control.flags & TARGET_IN_WORLD) != 0u, instance);
    let goal = undo_point(parent_to_model, target_point) - joint.translation;
    if control.kind == LOOK_AT {
        look_at(block, control, joint, goal);
    } else {
        let pole = in_model(control.second, (control.flags & POLE_IN_WORLD) != 0u, instance);
        reach(block, control, joint, goal, undo_point(parent_to_model, pole) - joint.translation);
    }
}

fn in_model(point: vec3f, is_in_world: bool, instance: Instance) -> vec3f {
    if is_in_world {
        return undo_point(instance.model_to_origin, point - instance.origin);
    }
    return point;
}

fn look_at(block: u32, control: Control, joint: Transform, goal: vec3f) {
    let forward = direction(rotate(joint.rotation, joint.scale * control.second));
    let wanted = direction(goal);
    if exists(forward) && exists(wanted) {
        var turn = arc(forward, wanted, perpendicular(forward));
        let limit = control.rotation.xy;
        if turn.w < limit.y {
            turn = vec4(direction(turn.xyz) * limit.x, limit.y);
        }
        turn_joint(block, control.joints.x, turn, control.weights.x);
    }
}

// `goal` and `pole` are measured from the upper joint.
fn reach(block: u32, control: Control, upper: Transform, goal: vec3f, pole: vec3f) {
    let above = joints[control.joints.x].parent;
    let lower_space = chain(block, joints[control.joints.y].parent, above);
    let middle_space = compose(lower_space, to_rows(load_local(block, control.joints.y)));
    let end_in_middle = translation_of(chain(block, control.joints.z, control.joints.y));
    let elbow = translation_of(middle_space) - upper.translation;
    let to_wrist = vec4(end_in_middle, 0.0) * middle_space;
    let arm = direction(elbow);
    let forearm = direction(to_wrist);
    if !exists(arm) || !exists(forearm) || !is_invertible(lower_space) {
        return;
    }

    // The triangle, in units of the whole limb. `along` leads to the goal, `side` to the elbow.
    let limb = length(elbow) + length(to_wrist);
    let a = length(elbow) / limb;
    let span = clamp(length(goal) / limb, max(abs(2.0 * a - 1.0), 1e-6), 1.0);
    let x = select(clamp((span + (2.0 * a - 1.0) / span) / 2.0, -a, a), a, span >= 1.0);
    let y = sqrt((a - x) * (a + x));
    let along = either(direction(goal), either(direction(elbow + to_wrist), arm));
    let side = either(across(pole, along), either(across(arm, along), perpendicular(along)));
    let new_arm = direction(along * x + side * y);
    let new_forearm = direction(along * (span - x) - side * y);

    // Swing the arm into place, then twist it so that the elbow bends about its old hinge.
    var first = arc(arm, new_arm, perpendicular(arm));
    let hinge = cross(arm, across(forearm, arm));
    if exists(hinge) {
        first = multiply(arc(rotate(first, hinge), cross(side, along), new_arm), first);
    }
    let unturned = rotate(vec4(-first.xyz, first.w), new_forearm);
    let now = direction(undo_vector(lower_space, forearm));
    let wanted = direction(undo_vector(lower_space, unturned));
    if exists(new_arm) && exists(now) && exists(wanted) {
        turn_joint(block, control.joints.x, first, control.weights.x);
        turn_joint(block, control.joints.y, arc(now, wanted, perpendicular(now)), control.weights.x);
    }
}

// `turn` is in the space of the joint's parent.
fn turn_joint(block: u32, joint: u32, turn: vec4f, weight: f32) {
    var local = load_local(block, joint);
    let part = slerp(NO_TURN, nearer(NO_TURN, turn), weight);
    local.rotation = normalize(multiply(part, local.rotation));
    store_local(block, joint, local);
}

fn is_usable(size: f32) -> bool {
    return size >= 1e-24 && size < 1e30;
}

fn volume(rows: mat3x4f) -> f32 {
    return dot(rows[0].xyz, cross(rows[1].xyz, rows[2].xyz));
}

fn is_invertible(rows: mat3x4f) -> bool {
    return is_usable(abs(volume(rows)));
}

fn undo_vector(rows: mat3x4f, vector: vec3f) -> vec3f {
    let x = rows[0].xyz;
    let y = rows[1].xyz;
    let z = rows[2].xyz;
    return mat3x3(cross(y, z), cross(z, x), cross(x, y)) * vector / volume(rows);
}

fn undo_point(rows: mat3x4f, point: vec3f) -> vec3f {
    return undo_vector(rows, point - translation_of(rows));
}

fn direction(vector: vec3f) -> vec3f {
    return select(vec3(0.0), normalize(vector), is_usable(dot(vector, vector)));
}

fn exists(unit: vec3f) -> bool {
    return any(unit != vec3(0.0));
}

fn either(unit: vec3f, fallback: vec3f) -> vec3f {
    return select(fallback, unit, exists(unit));
}

// The direction of the part of `vector` that is square to the unit vector `axis`.
fn across(vector: vec3f, axis: vec3f) -> vec3f {
    let unit = direction(vector);
    let part = unit - axis * dot(unit, axis);
    return select(vec3(0.0), normalize(part), length(part) > STRAIGHT);
}

// A unit vector square to a unit vector, as near to +y as is safe.
fn perpendicular(axis: vec3f) -> vec3f {
    return across(select(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), abs(axis.y) < 0.9), axis);
}

// The shortest turn from one unit vector to another. Opposites turn about `axis`.
fn arc(start: vec3f, end: vec3f, axis: vec3f) -> vec4f {
    let sum = start + end;
    let turn = normalize(vec4(cross(start, sum), dot(sum, sum) / 2.0));
    return select(turn, vec4(axis, 0.0), length(sum) < 1e-4);
}
