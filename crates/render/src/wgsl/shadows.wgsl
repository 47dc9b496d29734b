// How much of the sun reaches a point, from cascaded shadow maps.

@group(0) @binding(2) var shadow_maps: texture_depth_2d_array;
@group(0) @binding(3) var shadow_sampler: sampler_comparison;

// How far a point is lifted off its own surface, in texels, where the sun grazes it.
const NORMAL_OFFSET = 2.2;
// The share of a cascade's half width over which it gives way to the next.
const CASCADE_BLEND = 0.12;

fn sunlight(position: vec3f, normal: vec3f) -> f32 {
    let slant = length(cross(normal, globals.sun_direction));
    let lift = (normal * NORMAL_OFFSET * slant + globals.sun_direction);
    var shade = 0.0;
    var remaining = 1.0;
    for (var cascade = 0u; cascade < CASCADES && remaining > 0.0; cascade++) {
        let lifted = position + lift * globals.cascade_texels[cascade];
        let at = (globals.relative_to_cascade[cascade] * vec4f(lifted, 1.0)).xyz;
        let reach = max(max(abs(at.x), abs(at.y)), abs(2.0 * at.z - 1.0));
        let share = remaining * saturate((0.99 - reach) / CASCADE_BLEND);
        if share > 0.0 {
            shade += share * (1.0 - filtered(cascade, at));
            remaining -= share;
        }
    }
    return 1.0 - shade;
}

// A smooth filter five texels wide, from nine bilinear taps: Castaño, "Shadow Mapping Summary".
fn filtered(cascade: u32, at: vec3f) -> f32 {
    let size = vec2f(textureDimensions(shadow_maps));
    let texel = (at.xy * vec2f(0.5, -0.5) + 0.5) * size + 0.5;
    let f = fract(texel);
    let corner = floor(texel) - 0.5;

    let w = mat3x2f(4.0 - 3.0 * f, vec2f(7.0), 1.0 + 3.0 * f);
    let low = (corner + (3.0 - 2.0 * f) / w[0] - 2.0) / size;
    let middle = (corner + (3.0 + f) / w[1]) / size;
    let high = (corner + f / w[2] + 2.0) / size;
    let us = vec3f(low.x, middle.x, high.x);
    let rows = w[0].y * row(cascade, us, low.y, at.z)
        + w[1].y * row(cascade, us, middle.y, at.z)
        + w[2].y * row(cascade, us, high.y, at.z);
    return dot(rows, vec3f(w[0].x, w[1].x, w[2].x)) / 144.0;
}

fn row(cascade: u32, us: vec3f, v: f32, depth: f32) -> vec3f {
    return vec3f(
        textureSampleCompareLevel(shadow_maps, shadow_sampler, vec2f(us.x, v), cascade, depth),
        textureSampleCompareLevel(shadow_maps, shadow_sampler, vec2f(us.y, v), cascade, depth),
        textureSampleCompareLevel(shadow_maps, shadow_sampler, vec2f(us.z, v), cascade, depth),
    );
}
