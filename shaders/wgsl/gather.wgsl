// Lists the characters of each bin for the vertex shader, and tells each indirect draw how many
// there are. An invocation for each run.

// What `draw_indexed_indirect` reads, and then whose characters it draws.
struct IndirectDraw {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: u32,
    first_instance: u32,
    bin: u32,
}

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> extent: Extent;
@group(0) @binding(2) var<storage> characters: array<Character>;
@group(0) @binding(3) var<storage> runs: array<Run>;
@group(0) @binding(4) var<storage> totals: array<u32, MAX_BINS>;
@group(0) @binding(5) var<storage, read_write> list: ThrongList;
@group(0) @binding(6) var<storage, read_write> draws: array<IndirectDraw>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let run_count = 2u * extent.lod_count * runs_in_bin(page);
    if id.x >= run_count {
        return;
    }
    let bin = id.x / runs_in_bin(page);
    let first_slot = id.x % runs_in_bin(page) * 32u;
    var start = 0u;
    for (var earlier = 0u; earlier < bin; earlier++) {
        start += totals[earlier];
    }
    if first_slot == 0u {
        list.starts[bin + 1u] = start + totals[bin];
    }

    var at = start + runs[id.x].before;
    for (var left = runs[id.x].members; left != 0u; left &= left - 1u) {
        let slot = first_slot + firstTrailingBit(left);
        list.characters[at] = vec2(slot, characters[slot].index);
        at++;
    }

    for (var draw = id.x; draw < arrayLength(&draws); draw += run_count) {
        draws[draw].instance_count = totals[draws[draw].bin];
    }
}
