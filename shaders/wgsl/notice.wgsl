// Animation LOD: decides which characters one view needs posed in this frame. It runs before any
// posing, so it goes by the rig's reach. An invocation for each slot.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> page: Page;
@group(0) @binding(2) var<uniform> extent: Extent;
@group(0) @binding(3) var<uniform> view: ThrongView;
@group(0) @binding(4) var<storage> characters: array<Character>;
@group(0) @binding(5) var<storage> instances: array<Instance>;
@group(0) @binding(6) var<storage, read_write> paces: array<u32>;

override FULL_RATE_PIXELS = 64u;
// A power of two.
override LONGEST_INTERVAL = 8u;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let slot = id.x;
    if slot >= page.slot_count || characters[slot].index == NONE {
        return;
    }
    var interval = 1u;
    if (characters[slot].flags & PINNED) == 0u {
        let to_view = model_to_view(instances[characters[slot].index], view);
        if is_out_of_reach(view, to_view, extent) {
            return;
        }
        if view.lod_error >= 0.0 {
            interval = interval_at(2.0 * extent.radius * pixels_per_unit(view, to_view, extent));
        }
    }

    let age = pace_age(paces[slot]);
    var flags = select(0u, paces[slot] & (DUE | FRESH), age == 0u);
    if age > 1u || characters[slot].appeared == frame.number {
        flags = DUE | FRESH;
    }
    // Neighbours take turns, so that every frame has the same share of the work. Each interval's
    // turns include those of the longer ones, so changing between them never skips a turn.
    if (frame.number + slot) % interval == 0u {
        flags |= DUE;
    }
    paces[slot] = pace_with(flags);
}

// The frames from one pose to the next: doubled each time that the size on screen halves.
fn interval_at(pixels: f32) -> u32 {
    var interval = 1u;
    while interval < LONGEST_INTERVAL && pixels * f32(interval) < f32(FULL_RATE_PIXELS) {
        interval *= 2u;
    }
    return interval;
}
