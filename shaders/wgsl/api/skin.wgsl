// Blends a vertex's palette entries into one matrix, and takes its tangent frame through it.

struct ThrongInfluence {
    entry: u32,
    weight: f32,
}

// `rank` counts from 0 for the second heaviest.
fn throng_influence(vertex: u32, rank: u32) -> ThrongInfluence {
    let index = vertex * (throng_draw.mesh.influence_count - 1u) + rank;
    if throng_is_full() {
        let word = throng_draw.mesh.influence_words + 2u * index;
        return ThrongInfluence(throng_word(word), bitcast<f32>(throng_word(word + 1u)));
    }
    let word = throng_word(throng_draw.mesh.influence_words + index);
    return ThrongInfluence(word & 0xffffu, f32(word >> 16u) / 65535.0);
}

// Bind to model, for a vertex whose heaviest influence is `entry`.
fn throng_skin(vertex: u32, entry: u32, block: u32) -> mat3x4f {
    let others = throng_draw.mesh.influence_count - 1u;
    if THRONG_DUAL_QUATERNIONS && throng_draw.rig.rotations != 0u && others > 0u {
        return throng_skin_dual(vertex, entry, block);
    }
    var sum = mat3x4f();
    var left = 1.0;
    for (var rank = 0u; rank < others; rank++) {
        let influence = throng_influence(vertex, rank);
        if influence.weight == 0.0 {
            break;
        }
        sum += throng_palette_entry(block, influence.entry) * influence.weight;
        left -= influence.weight;
    }
    return sum + throng_palette_entry(block, entry) * left;
}

// Dual-quaternion blending (Kavan et al., 2008), rearranged. If joint i has the rotation q_i and
// takes the vertex to y_i, the blended dual quaternion takes it to (sum of w_i y_i q_i) / q, where
// q is the sum of w_i q_i. In this form y_i comes from the whole matrix, so scale and shear come
// along, and a joint needs nothing stored but its rotation.
fn throng_skin_dual(vertex: u32, entry: u32, block: u32) -> mat3x4f {
    let rotations = block + throng_draw.rig.rotations;
    let others = throng_draw.mesh.influence_count - 1u;
    var left = 1.0;
    for (var rank = 0u; rank < others; rank++) {
        left -= throng_influence(vertex, rank).weight;
    }
    var q = throng_palettes[rotations + entry] * left;
    var sum = throng_palette_entry(block, entry) * throng_times(q);
    for (var rank = 0u; rank < others; rank++) {
        let influence = throng_influence(vertex, rank);
        if influence.weight == 0.0 {
            break;
        }
        // Siding with the sum so far keeps it from ever shrinking, which the bounds rely on.
        let rotation = throng_palettes[rotations + influence.entry];
        let part = rotation * select(influence.weight, -influence.weight, dot(rotation, q) < 0.0);
        sum += throng_palette_entry(block, influence.entry) * throng_times(part);
        q += part;
    }
    return sum * transpose(throng_times(q / dot(q, q)));
}

// `v * throng_times(q)` is the product of the quaternions (v, 0) and q.
fn throng_times(q: vec4f) -> mat4x3f {
    return mat4x3f(vec3f(q.w, q.z, -q.y), vec3f(-q.z, q.w, q.x), vec3f(q.y, -q.x, q.w), -q.xyz);
}

fn throng_direction(v: vec3f, fallback: vec3f) -> vec3f {
    let square = dot(v, v);
    return select(fallback, v * inverseSqrt(max(square, 1e-30)), square > 1e-30);
}

struct ThrongFrame {
    normal: vec3f,
    tangent: vec4f,
}

// The point's normal and tangent after `linear`. Where that collapses the surface they are
// arbitrary, but still of unit length and square to each other.
fn throng_frame(point: ThrongPoint, linear: mat3x3f) -> ThrongFrame {
    let m = throng_rescaled(linear);
    let cofactors = throng_cofactors(m);
    let volume = dot(m[0], cofactors[0]);
    // The sign of a flat matrix's determinant is noise, so it keeps the side that it has at rest.
    let areas = abs(cofactors[0]) + abs(cofactors[1]) + abs(cofactors[2]);
    let is_flat = abs(volume) <= 1e-6 * (areas.x + areas.y + areas.z);
    let is_mirrored = select(volume < 0.0, (point.flags & THRONG_MIRRORED_AT_REST) != 0u, is_flat);
    let side = select(1.0, -1.0, is_mirrored);

    let normal = throng_direction(point.normal * cofactors * side, vec3f(0.0, 1.0, 0.0));
    let across = cross(cross(normal, point.tangent * m), normal);
    let tangent = throng_direction(across, throng_basis(normal)[0]);
    let handedness = select(side, -side, (point.flags & THRONG_LEFT_HANDED) != 0u);
    return ThrongFrame(normal, vec4f(tangent, handedness));
}
