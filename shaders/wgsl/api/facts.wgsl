// What a shader has to know about a rig and one of its meshes. Addresses in `throng_geometry` and
// offsets in a character's block of `throng_palettes` count rows of 16 bytes, unless named words.

const THRONG_NONE = 0xffffffffu;

struct ThrongRig {
    block_size: u32,
    // The parts of a block after the palette. Each is 0 where the rig has no such part.
    rotations: u32,
    swell: u32,
    past_pose: u32,
    past_instance: u32,
    // Whether vertices and morph targets are floats, and not packed.
    is_full: u32,
    joint_table: u32,
    joint_count: u32,
    box_table: u32,
    box_count: u32,
    target_table: u32,
    bulge: f32,
}

struct ThrongMesh {
    position_origin: vec3f,
    vertices: u32,
    position_step: vec3f,
    vertex_count: u32,
    uv_origin: vec2f,
    uv_step: vec2f,
    influence_words: u32,
    influence_count: u32,
    // THRONG_NONE without colours.
    color_words: u32,
    // Where a block lists the active morph targets, or 0 if the mesh has none.
    active_targets: u32,
}

struct ThrongDraw {
    rig: ThrongRig,
    mesh: ThrongMesh,
    // The run of bins whose characters are drawn.
    first_bin: u32,
    end_bin: u32,
    // In the rig's earlier meshes, and in all of them.
    vertices_before: u32,
    vertices_in_all: u32,
}

// A character's place. A matrix is held as its three rows, so it applies as `vec4f(p, 1.0) * m`.
struct ThrongInstance {
    model_to_origin: mat3x4f,
    origin: vec3f,
    user_data: u32,
}

struct ThrongView {
    // Left, right, bottom, top, and the two ends of depth. The inside is positive.
    planes: array<vec4f, 6>,
    // Gives a point's clip w.
    depth: vec4f,
    origin: vec3f,
    // The pixels that one unit spans where clip w is 1.
    pixels: f32,
    past_origin: vec3f,
    // The pixels by which a level of detail may stray. Negative for full detail always.
    lod_error: f32,
}

// The characters of one page that one view sees, sorted into bins: two for each level of detail,
// the second for those that are mirrored.
struct ThrongList {
    starts: array<u32, 12>,
    // The slot in the page, and the index in the crowd.
    characters: array<vec2u>,
}
