// Pass 1, for characters that show several clips: mixes the clips of each layer, and lays each
// layer on those below. Lanes are shared out as in `sample.wgsl`.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> tally: Tally;
@group(0) @binding(2) var<storage> jobs: array<Job>;
@group(0) @binding(3) var<storage> words: array<u32>;
@group(0) @binding(4) var<storage> quads: array<vec4u>;
@group(0) @binding(5) var<storage, read_write> palettes: array<vec4f>;
@group(0) @binding(6) var<storage> steps: array<Step>;

// Two rotations blend the way that their guides say until their dot product is below minus this.
// `crates/rig/src/pose/guide.rs` says why.
const GUIDE_BIAS = 0.8;

// A joint part of the way through a blend. Its rotation is normalised when its layer is finished.
struct Mix {
    local: Transform,
    // Of the last clip mixed in, with the sign that its rotation had.
    guide: vec4f,
}

const UNCHANGED = Mix(Transform(NO_TURN, vec3(0.0), vec3(1.0)), NO_TURN);

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let lanes = page.sample_lanes;
    if id.x / lanes >= tally.blends {
        return;
    }
    let job = jobs[tally.first_blend + id.x / lanes];
    let block = job.slot * page.block_size;
    let range = job_steps(job);
    if is_plain_pair(range) {
        mix_pair(block, range.x, id.x % lanes);
        return;
    }
    for (var joint = id.x % lanes; joint < page.joint_count; joint += lanes) {
        store_local(block, joint, blend_joint(range, joint));
    }
}

// Most blends are a cross-fade or a point in a 1D space: two clips, and one weight for all joints.
fn is_plain_pair(range: vec2u) -> bool {
    let last = range.y - 1u;
    let is_pair = last == range.x + 1u;
    return is_pair && steps[last].mask == NONE && (steps[last].flags & ADDITIVE) == 0u;
}

// What `blend_joint` comes to for such a pair, with the steps read once and not for each joint.
fn mix_pair(block: u32, first: u32, lane: u32) {
    let a = steps[first].cursor;
    let b = steps[first + 1u].cursor;
    let t = steps[first + 1u].share * steps[first + 1u].strength;
    let guides = vec2(guides_of(a), guides_of(b));
    for (var joint = lane; joint < page.joint_count; joint += page.sample_lanes) {
        let mixed = towards(sample_guided(a, guides.x, joint), sample_guided(b, guides.y, joint), t);
        store_local(block, joint, finished(mixed).local);
    }
}

fn blend_joint(range: vec2u, joint: u32) -> Transform {
    var pose = UNCHANGED;
    var layer = UNCHANGED;
    for (var at = range.x; at < range.y; at++) {
        let share = steps[at].share;
        if share > 0.0 {
            let cursor = steps[at].cursor;
            layer = towards(layer, sample_guided(cursor, guides_of(cursor), joint), share);
        }
        var strength = steps[at].strength;
        if strength > 0.0 && steps[at].mask != NONE {
            strength *= bitcast<f32>(words[steps[at].mask + joint]);
        }
        if strength > 0.0 {
            pose = lay_on(pose, layer, strength, (steps[at].flags & ADDITIVE) != 0u);
        }
    }
    return pose.local;
}

fn guides_of(cursor: Cursor) -> u32 {
    return quads[cursor.clip + 1u].y;
}

fn sample_guided(cursor: Cursor, guides: u32, joint: u32) -> Mix {
    let local = sample_joint(cursor, joint);
    let bytes = bitcast<i32>(word_at(guides + joint));
    let guide = vec4f((vec4(bytes) << vec4(24u, 16u, 8u, 0u)) >> vec4(24u));
    return Mix(local, nearer(local.rotation, guide));
}

fn towards(a: Mix, b: Mix, t: f32) -> Mix {
    let bias = GUIDE_BIAS * sign(dot(a.guide, b.guide)) * length(a.local.rotation);
    let flip = select(1.0, -1.0, dot(a.local.rotation, b.local.rotation) + bias < 0.0);
    let local = Transform(
        turn_towards(a.local.rotation, b.local.rotation * flip, t),
        a.local.translation * (1.0 - t) + b.local.translation * t,
        a.local.scale * (1.0 - t) + b.local.scale * t,
    );
    return Mix(local, b.guide * flip);
}

fn finished(mixed: Mix) -> Mix {
    let local = mixed.local;
    return Mix(Transform(normalize(local.rotation), local.translation, local.scale), mixed.guide);
}

// An additive layer is scaled from no change, and then applied in the joint's own space.
fn lay_on(below: Mix, layer: Mix, strength: f32, additive: bool) -> Mix {
    var start = below;
    if additive {
        start = UNCHANGED;
    }
    let mixed = finished(towards(start, finished(layer), strength));
    if additive {
        let local = Transform(
            multiply(below.local.rotation, mixed.local.rotation),
            below.local.translation + mixed.local.translation,
            below.local.scale * mixed.local.scale,
        );
        return Mix(local, below.guide);
    }
    return mixed;
}
