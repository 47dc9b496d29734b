// What the stages that decide who is seen have in common.

// A rig as culling sees it, in model space.
struct Extent {
    // The ball around the rest pose.
    center: vec3f,
    radius: f32,
    // How far each level of detail after the first strays.
    lod_errors: vec4f,
    lod_count: u32,
    // No clip, blend or layer takes the skin further than this from the origin.
    reach: f32,
    // The palette entry of the joint that all of the skin hangs below, or `NONE`; and the sign of
    // its determinant at rest.
    trunk: u32,
    trunk_sign: f32,
}

// Two for each level of detail: see `ThrongList`.
const MAX_BINS = 10u;

// 32 slots of one bin. A bin's runs follow one another.
struct Run {
    // A bit for each slot, set by the cull stage and cleared by the rank stage.
    marks: u32,
    // Written by the rank stage: those bits, and how many the bin's earlier runs have.
    members: u32,
    before: u32,
}

fn runs_in_bin(page: Page) -> u32 {
    return (page.slot_count + 31u) / 32u;
}

// Model to the view's world.
fn model_to_view(instance: Instance, view: ThrongView) -> mat3x4f {
    let rows = instance.model_to_origin;
    let offset = instance.origin - view.origin;
    let last = vec4(0.0, 0.0, 0.0, 1.0);
    return mat3x4(rows[0] + last * offset.x, rows[1] + last * offset.y, rows[2] + last * offset.z);
}

// A plane of the view in model space, moved out by what rounding may have cost.
fn plane_in_model(plane: vec4f, to_view: mat3x4f) -> vec4f {
    let moved = to_view * plane.xyz;
    let rounding = 1e-6 * (dot(abs(plane.xyz), abs(translation_of(to_view))) + abs(plane.w));
    return vec4(moved.xyz, moved.w + plane.w + rounding);
}

// Whether the view has no part of a box grown by `radius`, in model space.
fn is_outside(view: ThrongView, to_view: mat3x4f, center: vec3f, half: vec3f, radius: f32) -> bool {
    var outside = false;
    for (var index = 0u; index < 6u; index++) {
        let plane = plane_in_model(view.planes[index], to_view);
        let extent = dot(abs(plane.xyz), half) + length(plane.xyz) * radius;
        outside |= dot(plane, vec4(center, 1.0)) < -extent;
    }
    return outside;
}

// Whether the view misses every pose that clips can give.
fn is_out_of_reach(view: ThrongView, to_view: mat3x4f, extent: Extent) -> bool {
    return is_outside(view, to_view, vec3(0.0), vec3(0.0), extent.reach);
}

// The pixels that one model unit spans, on the near side of the character.
fn pixels_per_unit(view: ThrongView, to_view: mat3x4f, extent: Extent) -> f32 {
    let m = throng_linear(to_view);
    let squares = m[0] * m[0] + m[1] * m[1] + m[2] * m[2];
    let scale = sqrt(max(squares.x, max(squares.y, squares.z)));
    let depth = dot(view.depth, vec4(vec4(extent.center, 1.0) * to_view, 1.0));
    let nearest = depth - length(view.depth.xyz) * extent.radius * scale;
    return view.pixels * scale / max(nearest, 1e-12);
}
