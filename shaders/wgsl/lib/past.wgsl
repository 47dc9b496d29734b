// Writes the part of a block that motion vectors read. Needs `tail` and `palettes`.

fn keep_pose(block: u32, lane: u32, lanes: u32) {
    for (var row = lane; row < tail.past_pose; row += lanes) {
        palettes[block + tail.past_pose + row] = palettes[block + row];
    }
}

fn keep_instance(block: u32, instance: Instance, stamp: f32) {
    let at = block + tail.past_instance;
    palettes[at] = instance.model_to_origin[0];
    palettes[at + 1u] = instance.model_to_origin[1];
    palettes[at + 2u] = instance.model_to_origin[2];
    palettes[at + 3u] = vec4(instance.origin, stamp);
}

// Names the spawn or the teleport that the block's past dates from.
fn stamp_in(block: u32) -> f32 {
    return palettes[block + tail.past_instance + 3u].w;
}
