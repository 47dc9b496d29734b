// What a whole frame shares. Every position is measured from the camera's eye, so that precision
// does not depend on where in the world the camera is.

const CASCADES = 3u;
const MAX_LIGHTS = 8u;

struct Light {
    position: vec3f,
    color: vec3f,
}

struct Globals {
    // From clip x and y, and 1, to a direction from the eye.
    clip_to_ray: mat3x3f,
    relative_to_cascade: array<mat4x4f, CASCADES>,
    // The side of a shadow texel in each cascade.
    cascade_texels: vec4f,
    lights: array<Light, MAX_LIGHTS>,
    sun_direction: vec3f,
    light_count: u32,
    sun_color: vec3f,
    soft_tones: u32,
    zenith: vec3f,
    haze_start: f32,
    horizon: vec3f,
    haze_density: f32,
    // The ambient light from above, and from below.
    ambient: vec3f,
    // Not negative if there is no ground in sight.
    ground_height: f32,
    bounce: vec3f,
    ground_tile: f32,
    ground_color: vec3f,
    // Where the eye is over its paving stone.
    ground_offset: vec2f,
    viewport: vec2f,
}

// The camera's, or a cascade's in a shadow pass, which binds nothing else.
@group(0) @binding(0) var<uniform> relative_to_clip: mat4x4f;
@group(0) @binding(1) var<uniform> globals: Globals;

fn project(position: vec3f) -> vec4f {
    return relative_to_clip * vec4f(position, 1.0);
}
