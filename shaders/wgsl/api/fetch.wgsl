// Reads `throng_geometry` and `throng_palettes`.

fn throng_word(address: u32) -> u32 {
    return throng_geometry[address / 4u][address % 4u];
}

fn throng_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(throng_geometry[address]);
}

fn throng_palette_entry(block: u32, entry: u32) -> mat3x4f {
    let at = block + 3u * entry;
    return mat3x4f(throng_palettes[at], throng_palettes[at + 1u], throng_palettes[at + 2u]);
}
