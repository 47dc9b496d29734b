// Writes what the vertex shader would work out, in model space, to a buffer. An invocation for each
// vertex of each character that was asked for.

@group(0) @binding(0) var<storage> meshes: array<ThrongDraw>;
@group(0) @binding(1) var<storage> throng_geometry: array<vec4u>;
@group(0) @binding(2) var<storage> throng_palettes: array<vec4f>;
// For each character: its slot, and the vertex of the output at which it starts.
@group(0) @binding(3) var<storage> orders: array<vec2u>;
@group(0) @binding(4) var<storage, read_write> output: array<vec4f>;

var<private> throng_draw: ThrongDraw;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let vertex_count = meshes[0].vertices_in_all;
    if id.x / vertex_count >= arrayLength(&orders) {
        return;
    }
    let order = orders[id.x / vertex_count];
    let in_rig = id.x % vertex_count;
    throng_draw = meshes[mesh_of(in_rig)];

    let vertex = in_rig - throng_draw.vertices_before;
    let block = order.x * throng_draw.rig.block_size;
    let point = throng_morphed_point(vertex, block);
    let bind_to_model = throng_skin(vertex, point.entry, block);
    let frame = throng_frame(point, throng_linear(bind_to_model));

    let at = 4u * (order.y + in_rig);
    output[at] = vec4(vec4(point.position, 1.0) * bind_to_model, frame.normal.x);
    output[at + 1u] = vec4(frame.normal.yz, frame.tangent.xy);
    output[at + 2u] = vec4(frame.tangent.zw, throng_uv(vertex));
    output[at + 3u] = throng_color(vertex);
}

// The last mesh that starts at or before `vertex`.
fn mesh_of(vertex: u32) -> u32 {
    var low = 0u;
    var high = arrayLength(&meshes);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if meshes[middle].vertices_before <= vertex {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
