// Finds the rotation in each palette entry, for dual-quaternion skinning. Lanes are shared out as
// in `hierarchy.wgsl`.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> tail: Tail;
@group(0) @binding(2) var<uniform> tally: Tally;
@group(0) @binding(3) var<storage> jobs: array<Job>;
@group(0) @binding(4) var<storage, read_write> palettes: array<vec4f>;

// Enough for one axis a thousand times another. Skinning is exact on a vertex with one influence
// whatever rotation is found, so a worse one only bends the blend a little.
const POLAR_STEPS = 5u;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let lanes = page.hierarchy_lanes;
    if id.x / lanes >= tally.total {
        return;
    }
    let block = jobs[job_index(tally, id.x / lanes)].slot * page.block_size;
    for (var entry = id.x % lanes; entry < page.entry_count; entry += lanes) {
        let at = block + 3u * entry;
        let rows = mat3x3(palettes[at].xyz, palettes[at + 1u].xyz, palettes[at + 2u].xyz);
        palettes[block + tail.rotations + entry] = quaternion(nearest_rotation(rows));
    }
}

// The polar decomposition, by Newton's method with Frobenius scaling (Higham, 1986). Cofactors
// stand in for the inverse, so a flattened joint gets its missing axis back.
fn nearest_rotation(rows: mat3x3f) -> mat3x3f {
    var m = throng_rescaled(rows);
    m *= select(1.0, -1.0, determinant(m) < -1e-6);
    for (var step = 0u; step < POLAR_STEPS; step++) {
        m = with_size(m, 0.5) + with_size(throng_cofactors(m), 0.5);
    }
    return with_size(m, 1.0);
}

// `m` scaled to `size` times the norm of a rotation, unless it is next to nothing.
fn with_size(m: mat3x3f, size: f32) -> mat3x3f {
    let square = (dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2])) / 3.0;
    return m * (size * inverseSqrt(max(square, 1e-10)));
}

// Each candidate is the quaternion times one of its own components. The largest is the most exact.
fn quaternion(rows: mat3x3f) -> vec4f {
    let diagonal = vec3(rows[0].x, rows[1].y, rows[2].z);
    let trace = diagonal.x + diagonal.y + diagonal.z;
    let squares = vec4(1.0 + 2.0 * diagonal - trace, 1.0 + trace);
    let below = vec3(rows[2].y, rows[0].z, rows[1].x);
    let above = vec3(rows[1].z, rows[2].x, rows[0].y);
    let spin = below - above;
    let mixed = below + above;

    let largest = max(max(squares.x, squares.y), max(squares.z, squares.w));
    var q = vec4(squares.x, mixed.z, mixed.y, spin.x);
    q = select(q, vec4(mixed.z, squares.y, mixed.x, spin.y), squares.y == largest);
    q = select(q, vec4(mixed.y, mixed.x, squares.z, spin.z), squares.z == largest);
    q = select(q, vec4(spin, squares.w), squares.w == largest);
    return normalize(q);
}
