// Quaternions, and affine transforms held as their three rows: `vec4(point, 1) * rows`.

const IDENTITY = mat3x4f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0);
const NO_TURN = vec4f(0.0, 0.0, 0.0, 1.0);

// Scales, then rotates, then translates.
struct Transform {
    rotation: vec4f,
    translation: vec3f,
    scale: vec3f,
}

// `inner`, and then `outer`.
fn compose(outer: mat3x4f, inner: mat3x4f) -> mat3x4f {
    return mat3x4(
        compose_row(outer[0], inner),
        compose_row(outer[1], inner),
        compose_row(outer[2], inner),
    );
}

fn compose_row(row: vec4f, inner: mat3x4f) -> vec4f {
    let linear = inner * row.xyz;
    return vec4(linear.xyz, linear.w + row.w);
}

fn translation_of(rows: mat3x4f) -> vec3f {
    return vec3(rows[0].w, rows[1].w, rows[2].w);
}

fn to_rows(transform: Transform) -> mat3x4f {
    let q = transform.rotation;
    let twice = 2.0 * q.xyz;
    let square = q.xyz * twice;
    // Each of these is named for the component that it leaves out.
    let mixed = q.yzx * twice.zxy;
    let spin = q.w * twice;
    let t = transform.translation;
    let s = transform.scale;
    return mat3x4(
        vec4(vec3(1.0 - square.y - square.z, mixed.z - spin.z, mixed.y + spin.y) * s, t.x),
        vec4(vec3(mixed.z + spin.z, 1.0 - square.z - square.x, mixed.x - spin.x) * s, t.y),
        vec4(vec3(mixed.y - spin.y, mixed.x + spin.x, 1.0 - square.x - square.y) * s, t.z),
    );
}

// The rotation `b`, and then `a`.
fn multiply(a: vec4f, b: vec4f) -> vec4f {
    return vec4(a.w * b.xyz + b.w * a.xyz + cross(a.xyz, b.xyz), a.w * b.w - dot(a.xyz, b.xyz));
}

fn rotate(q: vec4f, v: vec3f) -> vec3f {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

// `b` or `-b`, whichever is the shorter arc from `a`.
fn nearer(a: vec4f, b: vec4f) -> vec4f {
    return select(b, -b, dot(a, b) < 0.0);
}

// Turns at constant speed between unit quaternions, along the arc that their signs choose.
//
// WGSL promises `sin` and `acos` to only about four digits. So this halves the arc and sums the
// series of sin(t θ) / sin(θ) in cos(θ) - 1, as in Eberly, "A Fast and Accurate Algorithm for
// Computing SLERP".
fn slerp(a: vec4f, b: vec4f, t: f32) -> vec4f {
    let middle = normalize(a + b);
    let end = select(a, b, t > 0.5);
    let to_end = abs(2.0 * t - 1.0);
    let shares = vec2(to_end, 1.0 - to_end);
    let s = shares * shares;
    let x = dot(middle, end) - 1.0;
    var sum = 1.0 + x / 105.0 * (s - 49.0);
    sum = 1.0 + x / 78.0 * (s - 36.0) * sum;
    sum = 1.0 + x / 55.0 * (s - 25.0) * sum;
    sum = 1.0 + x / 36.0 * (s - 16.0) * sum;
    sum = 1.0 + x / 21.0 * (s - 9.0) * sum;
    sum = 1.0 + x / 10.0 * (s - 4.0) * sum;
    sum = 1.0 + x / 3.0 * (s - 1.0) * sum;
    return normalize(end * (shares.x * sum.x) + middle * (shares.y * sum.y));
}
