// Decodes one joint of one clip, as `crates/rig/src/baked/track.rs` encodes it. Needs `words` and
// `quads`, which are the same buffer.
//
// A clip is two quads, followed by a rotation and a translation track for each joint:
//   timeline, row count, keys, stride
//   scale tracks (in `quads`), guides, morph spans, morph weights

// Rotations turn at constant speed, and not along a normalised straight line.
override SLERP = false;
// The most words in any key of the rig: 1 coarse, 2 fine, 3 floats.
override KEY_WORDS = 3u;

// `quads` is bound as a uniform buffer, and is the quicker way to a word. See `Lookup` in `lib.rs`.
const UNIFORM_LOOKUP = false;

const FINE_STEPS = 1024.0;

struct Keys {
    before: vec3f,
    after: vec3f,
}

fn word_at(at: u32) -> u32 {
    if UNIFORM_LOOKUP {
        return quads[at / 4u][at % 4u];
    }
    return words[at];
}

fn fields(word: u32) -> vec3f {
    return vec3f(vec3(word & 0x7ffu, (word >> 11u) & 0x7ffu, word >> 22u));
}

// A track's values in the rows on either side of the cursor.
fn read_keys(track: vec4u, cursor: Cursor) -> Keys {
    let origin = bitcast<vec3f>(track.xyz);
    let step = bitcast<f32>((track.w >> 20u) << 19u);
    let size = (track.w >> 18u) & 3u;
    let at = cursor.keys + (track.w & 0x3ffffu);
    let next = at + cursor.stride;

    var a = vec3(0u);
    var b = vec3(0u);
    if size > 0u {
        a.x = word_at(at);
        b.x = word_at(next);
    }
    if KEY_WORDS > 1u && size > 1u {
        a.y = word_at(at + 1u);
        b.y = word_at(next + 1u);
    }
    if KEY_WORDS > 2u && size > 2u {
        a.z = word_at(at + 2u);
        b.z = word_at(next + 2u);
        return Keys(bitcast<vec3f>(a), bitcast<vec3f>(b));
    }
    return Keys(
        origin + (fields(a.x) + fields(a.y) / FINE_STEPS) * step,
        origin + (fields(b.x) + fields(b.y) / FINE_STEPS) * step,
    );
}

fn sample_vector(track: vec4u, cursor: Cursor) -> vec3f {
    let keys = read_keys(track, cursor);
    return keys.before + (keys.after - keys.before) * cursor.fraction;
}

// A rotation is stored as its stereographic projection.
fn unproject(point: vec3f) -> vec4f {
    let scale = 2.0 / (1.0 + dot(point, point));
    return vec4(point * scale, scale - 1.0);
}

// Of unit length only under `SLERP`.
fn turn_towards(a: vec4f, b: vec4f, t: f32) -> vec4f {
    if SLERP {
        return slerp(a, b, t);
    }
    return mix(a, b, t);
}

fn sample_rotation(track: vec4u, cursor: Cursor) -> vec4f {
    let keys = read_keys(track, cursor);
    let before = unproject(keys.before);
    return normalize(turn_towards(before, nearer(before, unproject(keys.after)), cursor.fraction));
}

fn sample_joint(cursor: Cursor, joint: u32) -> Transform {
    let tracks = cursor.clip + 2u + 2u * joint;
    var scale = vec3(1.0);
    if SCALED {
        scale = sample_vector(quads[quads[cursor.clip + 1u].x + joint], cursor);
    }
    return Transform(
        sample_rotation(quads[tracks], cursor),
        sample_vector(quads[tracks + 1u], cursor),
        scale,
    );
}
