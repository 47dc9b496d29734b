// For a compute shader that places characters. `character` is `CharacterId::index`.

@group(THRONG_GROUP) @binding(0) var<storage, read_write> throng_placements: array<mat3x4f>;

// Sets model to world, or to the parent of an attached character. Root motion goes on from it.
// It holds until this or the host sets it again. An index that names no character does no harm.
fn throng_set_placement(character: u32, transform: mat4x4f) {
    if character < arrayLength(&throng_placements) {
        let rows = transpose(transform);
        throng_placements[character] = mat3x4(rows[0], rows[1], rows[2]);
    }
}

// What was last set, here or by the host.
fn throng_placement(character: u32) -> mat4x4f {
    let rows = throng_placements[character];
    return transpose(mat4x4(rows[0], rows[1], rows[2], vec4(0.0, 0.0, 0.0, 1.0)));
}
