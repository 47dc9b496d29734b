// Gives a character that has no past its present in place of one, so that it shows no motion.
// An invocation for each slot.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> page: Page;
@group(0) @binding(2) var<uniform> tail: Tail;
@group(0) @binding(3) var<storage> characters: array<Character>;
@group(0) @binding(4) var<storage> instances: array<Instance>;
@group(0) @binding(5) var<storage> paces: array<u32>;
@group(0) @binding(6) var<storage, read_write> palettes: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let slot = id.x;
    if slot >= page.slot_count || characters[slot].index == NONE {
        return;
    }
    let block = slot * page.block_size;
    // Going by a stamp, and not by this frame's number, holds when a frame is never recorded.
    // It is exact as a float, and never the 0 of a new block.
    let stamp = f32(characters[slot].appeared % (1u << 23u) + 1u);
    let has_appeared = stamp_in(block) != stamp;
    if has_appeared {
        keep_instance(block, instances[characters[slot].index], stamp);
    }
    if has_appeared || (PACED && pace_has(paces[slot], FRESH)) {
        keep_pose(block, 0u, 1u);
    }
}
