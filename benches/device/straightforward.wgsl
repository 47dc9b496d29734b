// The two passes as one would first write them: authored keys as floats, a search for each track,
// and a workgroup for each character with a barrier for each level.

struct Bone {
    bind_to_joint: mat4x4f,
    // The first key and the number of keys, for translation, rotation and scale.
    first: vec3u,
    parent: u32,
    count: vec3u,
    level: u32,
}

struct Local {
    translation: vec3f,
    rotation: vec4f,
    scale: vec3f,
}

override BONES: u32;
override LEVELS: u32;
override DURATION: f32;

@group(0) @binding(0) var<uniform> clock: f32;
@group(0) @binding(1) var<storage> starts: array<f32>;
@group(0) @binding(2) var<storage> bones: array<Bone>;
@group(0) @binding(3) var<storage> times: array<f32>;
@group(0) @binding(4) var<storage> values: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> locals: array<Local>;
@group(0) @binding(6) var<storage, read_write> palettes: array<mat3x4f>;

struct Keys {
    before: vec4f,
    after: vec4f,
    t: f32,
}

fn find_keys(first: u32, count: u32, time: f32) -> Keys {
    var low = first;
    var high = first + count - 1u;
    while high > low + 1u {
        let middle = (low + high) / 2u;
        if times[middle] <= time {
            low = middle;
        } else {
            high = middle;
        }
    }
    let t = (time - times[low]) / max(times[high] - times[low], 1e-9);
    return Keys(values[low], values[high], saturate(t));
}

fn lerp(keys: Keys) -> vec3f {
    return mix(keys.before.xyz, keys.after.xyz, keys.t);
}

fn slerp(keys: Keys) -> vec4f {
    let cosine = dot(keys.before, keys.after);
    var shares = vec2(1.0 - keys.t, keys.t);
    if abs(cosine) < 0.9995 {
        shares = sin(shares * acos(abs(cosine)));
    }
    return normalize(keys.before * shares.x + keys.after * select(shares.y, -shares.y, cosine < 0.0));
}

@compute @workgroup_size(64)
fn sample(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&locals) {
        return;
    }
    let time = (starts[id.x / BONES] + clock) % DURATION;
    let first = bones[id.x % BONES].first;
    let count = bones[id.x % BONES].count;
    locals[id.x] = Local(
        lerp(find_keys(first.x, count.x, time)),
        slerp(find_keys(first.y, count.y, time)),
        lerp(find_keys(first.z, count.z, time)),
    );
}

fn rotate(q: vec4f, v: vec3f) -> vec4f {
    return vec4(v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v), 0.0);
}

var<workgroup> joint_to_model: array<mat4x4f, BONES>;

@compute @workgroup_size(BONES)
fn hierarchy(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) bone: u32) {
    let local = locals[id.x];
    var matrix = mat4x4(
        rotate(local.rotation, vec3(local.scale.x, 0.0, 0.0)),
        rotate(local.rotation, vec3(0.0, local.scale.y, 0.0)),
        rotate(local.rotation, vec3(0.0, 0.0, local.scale.z)),
        vec4(local.translation, 1.0),
    );
    let own_level = bones[bone].level;
    for (var level = 0u; level < LEVELS; level++) {
        if level == own_level {
            if level > 0u {
                matrix = joint_to_model[bones[bone].parent] * matrix;
            }
            joint_to_model[bone] = matrix;
        }
        workgroupBarrier();
    }
    let rows = transpose(matrix * bones[bone].bind_to_joint);
    palettes[id.x] = mat3x4(rows[0], rows[1], rows[2]);
}
