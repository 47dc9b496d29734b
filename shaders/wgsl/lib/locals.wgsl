// Between the two passes, a joint's local pose waits in its own palette entry. So there is no
// scratch buffer, however large the crowd. Needs `palettes`.

// Some joint may have a scale other than 1.
override SCALED = true;

// `block` is where the character's palette starts.
fn store_local(block: u32, joint: u32, local: Transform) {
    let at = block + 3u * joint;
    palettes[at] = local.rotation;
    palettes[at + 1u] = vec4(local.translation, 0.0);
    if SCALED {
        palettes[at + 2u] = vec4(local.scale, 0.0);
    }
}

fn load_local(block: u32, joint: u32) -> Transform {
    let at = block + 3u * joint;
    var scale = vec3(1.0);
    if SCALED {
        scale = load_vector(at + 2u);
    }
    return Transform(palettes[at], load_vector(at + 1u), scale);
}

// A GPU's compiler merges these. With `.xyz`, a software driver would fetch the padding too.
fn load_vector(at: u32) -> vec3f {
    return vec3(palettes[at].x, palettes[at].y, palettes[at].z);
}
