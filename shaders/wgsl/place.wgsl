// Puts each character where its placement and its root motion say. An invocation for each slot.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> page: Page;
@group(0) @binding(2) var<storage> words: array<u32>;
@group(0) @binding(3) var<storage> characters: array<Character>;
@group(0) @binding(4) var<storage> travels: array<Travel>;
@group(0) @binding(5) var<storage> knots: array<vec4f>;
@group(0) @binding(6) var<storage> placements: array<mat3x4f>;
@group(0) @binding(7) var<storage, read_write> instances: array<Instance>;
@group(0) @binding(8) var<storage, read_write> links: array<Link>;

// Root motion moves some character of the page.
override TRAVELS = true;

// Root motion moves the origin only in steps of this. Far from the world's origin, where floats
// are millimetres apart, a walk would otherwise be rounded anew in every frame.
const STRIDE = 64.0;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= page.slot_count || characters[id.x].index == NONE {
        return;
    }
    let character = characters[id.x];
    var rows = placements[character.index];
    var origin = translation_of(rows);
    rows = moved_to(rows, vec3(0.0));
    if TRAVELS && character.travel != NONE {
        rows = compose(rows, travelled(travels[character.travel], character.playback));
        let strides = round(translation_of(rows) / STRIDE) * STRIDE;
        origin += strides;
        rows = moved_to(rows, translation_of(rows) - strides);
    }
    if character.link != NONE {
        links[character.link].child_to_joint = moved_to(rows, origin + translation_of(rows));
    }
    instances[character.index] = Instance(rows, origin, character.user_data);
}

fn moved_to(rows: mat3x4f, to: vec3f) -> mat3x4f {
    return mat3x4(vec4(rows[0].xyz, to.x), vec4(rows[1].xyz, to.y), vec4(rows[2].xyz, to.z));
}
