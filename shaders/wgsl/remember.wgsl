// Keeps the last frame's pose and place for motion vectors, before this frame overwrites them.
// A workgroup for each slot.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> page: Page;
@group(0) @binding(2) var<uniform> tail: Tail;
@group(0) @binding(3) var<storage> characters: array<Character>;
@group(0) @binding(4) var<storage> instances: array<Instance>;
@group(0) @binding(5) var<storage> paces: array<u32>;
@group(0) @binding(6) var<storage, read_write> palettes: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let slot = group.x;
    if characters[slot].index == NONE {
        return;
    }
    let block = slot * page.block_size;
    if lane == 0u {
        keep_instance(block, instances[characters[slot].index], stamp_in(block));
    }
    if !PACED || pace_age(paces[slot]) <= 1u {
        keep_pose(block, lane, WORKGROUP);
    }
}
