// Decodes and morphs a vertex. The bits are laid out in `crates/rig/src/baked/geometry.rs`.

const THRONG_LEFT_HANDED = 1u;
const THRONG_MIRRORED_AT_REST = 2u;

// A vertex in bind space. Whatever a caller leaves unread, the compiler leaves unloaded.
struct ThrongPoint {
    position: vec3f,
    // The palette entry with the most weight.
    entry: u32,
    normal: vec3f,
    flags: u32,
    tangent: vec3f,
}

fn throng_is_full() -> bool {
    return THRONG_FULL_VERTICES && throng_draw.rig.is_full != 0u;
}

fn throng_point(vertex: u32) -> ThrongPoint {
    let mesh = throng_draw.mesh;
    if throng_is_full() {
        let address = mesh.vertices + 4u * vertex;
        let first = throng_geometry[address];
        let second = throng_geometry[address + 1u];
        let position = bitcast<vec3f>(first.xyz);
        let normal = bitcast<vec3f>(second.xyz);
        return ThrongPoint(position, first.w, normal, second.w, throng_floats(address + 2u).xyz);
    }
    let words = throng_geometry[mesh.vertices + vertex];
    let steps = vec3f(vec3u(words.x & 0xffffu, words.x >> 16u, words.y & 0xffffu));
    let position = mesh.position_origin + steps * mesh.position_step;
    let frame = throng_unpack_frame(words.z);
    return ThrongPoint(position, words.y >> 16u, frame[0], words.z >> 30u, frame[1]);
}

// The unit normal and tangent.
fn throng_unpack_frame(word: u32) -> mat2x3f {
    let fields = vec3f((vec3u(word) >> vec3u(0u, 10u, 20u)) & vec3u(1023u));
    let e = fields.xy - 511.0;
    let z = 511.0 - abs(e.x) - abs(e.y);
    let fold = max(-z, 0.0);
    let n = normalize(vec3f(e + select(vec2f(-fold), vec2f(fold), e < vec2f(0.0)), z));

    let d = fields.z / 256.0;
    let diamond = vec2f(abs(d - 2.0) - 1.0, select(d - 4.0, 1.0 - abs(d - 1.0), d < 3.0));
    return mat2x3f(n, throng_basis(n) * normalize(diamond));
}

// Two unit vectors square to `n` and to each other (Duff et al., 2017).
fn throng_basis(n: vec3f) -> mat2x3f {
    let side = select(1.0, -1.0, n.z < 0.0);
    let k = -1.0 / (side + n.z);
    let xy = n.x * n.y * k;
    return mat2x3f(
        vec3f(1.0 + side * n.x * n.x * k, side * xy, -side * n.x),
        vec3f(xy, side + n.y * n.y * k, -n.y),
    );
}

// The vertex after the morph targets that are active in the block at `block`.
fn throng_morphed_point(vertex: u32, block: u32) -> ThrongPoint {
    var point = throng_point(vertex);
    if !THRONG_MORPHS || throng_draw.mesh.active_targets == 0u {
        return point;
    }
    // A count, then two pairs of target and weight to a row.
    let list = block + throng_draw.mesh.active_targets;
    let count = u32(throng_palettes[list].x);
    for (var index = 0u; index < count; index++) {
        let pairs = throng_palettes[list + 1u + index / 2u];
        let pair = select(pairs.xy, pairs.zw, index % 2u == 1u);
        let delta = throng_delta(u32(pair.x), vertex);
        point.position += delta[0] * pair.y;
        point.normal += delta[1] * pair.y;
        point.tangent += delta[2] * pair.y;
    }
    return point;
}

// What one of the rig's morph targets adds to a position, a normal and a tangent.
fn throng_delta(morph_target: u32, vertex: u32) -> mat3x3f {
    // The first vertex, the number of vertices, and the word at which the table starts.
    let record = throng_draw.rig.target_table + 2u * morph_target;
    let span = throng_geometry[record];
    let index = vertex - span.x;
    if index >= span.y {
        return mat3x3f();
    }
    let word = span.z + index / 32u * 2u;
    let pairs = throng_geometry[word / 4u];
    let run = select(pairs.xy, pairs.zw, word % 4u == 2u);
    let bit = 1u << (index % 32u);
    if (run.x & bit) == 0u {
        return mat3x3f();
    }
    let rank = countOneBits(run.x & (bit - 1u));
    if throng_is_full() {
        let at = run.y / 4u + 3u * rank;
        let position = throng_floats(at).xyz;
        return mat3x3f(position, throng_floats(at + 1u).xyz, throng_floats(at + 2u).xyz);
    }
    let words = bitcast<vec4i>(throng_geometry[run.y / 4u + rank]);
    let steps = throng_floats(record + 1u);
    return mat3x3f(
        vec3f((words.xxy << vec3u(16u, 0u, 16u)) >> vec3u(16u)) * steps.x,
        vec3f((words.zzz << vec3u(22u, 12u, 2u)) >> vec3u(22u)) * steps.y,
        vec3f((words.www << vec3u(22u, 12u, 2u)) >> vec3u(22u)) * steps.y,
    );
}

// A vertex's texture coordinates.
fn throng_uv(vertex: u32) -> vec2f {
    let mesh = throng_draw.mesh;
    if throng_is_full() {
        return throng_floats(mesh.vertices + 4u * vertex + 3u).xy;
    }
    let word = throng_geometry[mesh.vertices + vertex].w;
    return mesh.uv_origin + vec2f(vec2u(word & 0xffffu, word >> 16u)) * mesh.uv_step;
}

// A vertex's linear colour, or white if its mesh has none.
fn throng_color(vertex: u32) -> vec4f {
    let colors = throng_draw.mesh.color_words;
    if colors == THRONG_NONE {
        return vec4f(1.0);
    }
    if throng_is_full() {
        return throng_floats(colors / 4u + vertex);
    }
    let roots = unpack4x8unorm(throng_word(colors + vertex));
    return vec4f(roots.rgb * roots.rgb, roots.a);
}
