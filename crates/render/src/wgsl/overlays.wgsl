// Bones and bounds.

const NOWHERE = vec4f(2.0, 2.0, 0.0, 1.0);
const BONE_COLOR = vec3f(1.0, 0.30, 0.02);
const BOUNDS_COLOR = vec3f(0.0, 0.45, 0.55);

struct Mark {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(perspective, centroid) color: vec3f,
}

// A triangle for each joint, wide at its parent and pointed at itself.
@vertex
fn bone_vertex(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Mark {
    let parent = throng_joint_parent(v / 3u);
    if !throng_is_visible(i) || parent == THRONG_NONE {
        return Mark(NOWHERE, vec3f());
    }
    let base = project_joint(parent, i);
    let tip = project_joint(v / 3u, i);
    if min(base.w, tip.w) <= 0.0 {
        return Mark(NOWHERE, vec3f());
    }
    if v % 3u == 0u {
        return Mark(tip, mix(BONE_COLOR, vec3f(1.0), 0.4));
    }
    let along = (tip.xy / tip.w - base.xy / base.w) * globals.viewport;
    let pixels = max(length(along), 1e-6);
    let across = vec2f(-along.y, along.x) / pixels * clamp(0.08 * pixels, 2.0, 8.0);
    let offset = select(across, -across, v % 3u == 1u) / globals.viewport;
    return Mark(base + vec4f(offset * base.w, 0.0, 0.0), BONE_COLOR);
}

fn project_joint(joint: u32, i: u32) -> vec4f {
    return project(throng_model_to_world(i) * vec4f(throng_joint_to_model(joint, i)[3], 1.0));
}

// The ends of a box's twelve edges: four along each axis.
@vertex
fn bounds_vertex(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Mark {
    if !throng_is_visible(i) {
        return Mark(NOWHERE, vec3f());
    }
    let bounds = throng_bounds(i);
    let high = (vec3u(v) >> ((vec3u(0u, 1u, 2u) + v / 8u) % 3u)) & vec3u(1u);
    let corner = mix(bounds.low, bounds.high, vec3f(high));
    return Mark(project(throng_model_to_world(i) * vec4f(corner, 1.0)), BOUNDS_COLOR);
}

@fragment
fn mark_fragment(mark: Mark) -> @location(0) vec4f {
    return vec4f(mark.color, 1.0);
}
