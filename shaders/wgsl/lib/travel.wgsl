// Root motion as a function of the clock: the twin of `crates/rig/src/playback/travel.rs`. A point
// on the ground is x, z and turns about +y. Needs `words` and `knots`.

// WGSL's own `sin` is too coarse for a small angle that is multiplied by thousands of cycles.
fn sine(turns: f32) -> f32 {
    let wrapped = turns - round(turns);
    let x = 6.283185307179586 * select(wrapped, sign(wrapped) / 2.0 - wrapped, abs(wrapped) > 0.25);
    let s = x * x;
    let tail = 1.0 - s / 42.0 * (1.0 - s / 72.0 * (1.0 - s / 110.0 * (1.0 - s / 156.0)));
    return x * (1.0 - s / 6.0 * (1.0 - s / 20.0 * tail));
}

fn turn_offset(offset: vec2f, turns: f32) -> vec2f {
    return offset * sine(turns + 0.25) + vec2(offset.y, -offset.x) * sine(turns);
}

// `first`, and from there `next`.
fn then(first: vec3f, next: vec3f) -> vec3f {
    return vec3(first.xy + turn_offset(next.xy, first.z), first.z + next.z);
}

// A path is its row count, its timeline, and a point for each row.
fn path_point(path: u32, phase: u32) -> vec3f {
    let rows = words[path];
    let between = locate(path + 1u, rows, phase);
    let at = path + 1u + rows + 3u * between.row;
    let before = bitcast<vec3f>(vec3(words[at], words[at + 1u], words[at + 2u]));
    let after = bitcast<vec3f>(vec3(words[at + 3u], words[at + 4u], words[at + 5u]));
    return mix(before, after, between.fraction);
}

// The travel of a signed number of whole cycles, which are chords of one circle.
fn whole_cycles(travel: Travel, cycles: u32) -> vec3f {
    let half = travel.half_turn;
    let top = cycles * half.y - half.x * (cycles >> 31u);
    let half_of_all = to_float(multiply32(cycles, half.x) + vec2(0u, top)) / WORD / WORD;
    let half_of_one = to_float(half) / WORD / WORD;
    var reach = f32(bitcast<i32>(cycles));
    if half_of_one != 0.0 {
        reach = sine(half_of_all) / sine(half_of_one);
    }
    return vec3(turn_offset(travel.cycle, half_of_all - half_of_one) * reach, 2.0 * half_of_all);
}

fn ground_point(travel: Travel, playback: Playback) -> vec3f {
    let along = progress(travel.fade_start, travel.fade_length) * f32(travel.spans);
    if along < f32(travel.spans) {
        let knot = travel.knots + u32(along);
        return mix(knots[knot].xyz, knots[knot + 1u].xyz, fract(along));
    }
    let at = position(playback);
    var within = vec3(0.0);
    var paths = travel.paths;
    var weights = travel.weights;
    while paths.x != NONE {
        within += weights.x * path_point(paths.x, at.x);
        paths = vec4(paths.yzw, NONE);
        weights = weights.yzwx;
    }
    return then(travel.base, then(whole_cycles(travel, at.y), within));
}

// Model to placement.
fn travelled(travel: Travel, playback: Playback) -> mat3x4f {
    let point = ground_point(travel, playback);
    let s = sine(point.z);
    let c = sine(point.z + 0.25);
    return mat3x4(vec4(c, 0.0, s, point.x), vec4(0.0, 1.0, 0.0, 0.0), vec4(-s, 0.0, c, point.y));
}
