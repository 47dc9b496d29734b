// Marks each character that one view sees, in the bin for its level of detail and its winding.
// An invocation for each slot.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> extent: Extent;
@group(0) @binding(2) var<uniform> view: ThrongView;
@group(0) @binding(3) var<uniform> throng_draw: ThrongDraw;
@group(0) @binding(4) var<storage> throng_geometry: array<vec4u>;
@group(0) @binding(5) var<storage> throng_palettes: array<vec4f>;
@group(0) @binding(6) var<storage> characters: array<Character>;
@group(0) @binding(7) var<storage> instances: array<Instance>;
// The words of each `Run`.
@group(0) @binding(8) var<storage, read_write> runs: array<array<atomic<u32>, 3>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let slot = id.x;
    if slot >= page.slot_count || characters[slot].index == NONE {
        return;
    }
    let to_view = model_to_view(instances[characters[slot].index], view);
    let block = slot * page.block_size;
    if is_seen(to_view, block, (characters[slot].flags & PINNED) != 0u) {
        let bin = 2u * level_of_detail(to_view) + u32(is_mirrored(to_view, block));
        atomicOr(&runs[bin * runs_in_bin(page) + slot / 32u][0], 1u << (slot % 32u));
    }
}

// Only a character at the edge of the view needs the box around its pose, so none is stored.
fn is_seen(to_view: mat3x4f, block: u32, is_pinned: bool) -> bool {
    if !is_pinned && is_out_of_reach(view, to_view, extent) {
        return false;
    }
    // A rig without a skin is there for the host's own geometry, whose size is unknown.
    let has_skin = throng_draw.rig.box_count > 0u;
    if !has_skin || !is_outside(view, to_view, extent.center, vec3(0.0), 0.0) {
        return true;
    }
    let box = throng_block_bounds(block);
    return !is_outside(view, to_view, (box.low + box.high) / 2.0, (box.high - box.low) / 2.0, 0.0);
}

fn level_of_detail(to_view: mat3x4f) -> u32 {
    let errors = extent.lod_errors * pixels_per_unit(view, to_view, extent);
    return min(dot(vec4u(errors <= vec4(view.lod_error)), vec4(1u)), extent.lod_count - 1u);
}

// By its transform, or by the joint that all of its skin hangs below.
fn is_mirrored(to_view: mat3x4f, block: u32) -> bool {
    return (volume(to_view) < 0.0) != (extent.trunk != NONE && is_trunk_mirrored(block));
}

fn is_trunk_mirrored(block: u32) -> bool {
    return volume(throng_palette_entry(block, extent.trunk)) * extent.trunk_sign < -1e-9;
}

fn volume(rows: mat3x4f) -> f32 {
    return determinant(throng_rescaled(throng_linear(rows)));
}
