// Toon shading. The marked part is all that the crowd adds.

@group(0) @binding(0) var<uniform> world_to_clip: mat4x4f;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec4f,
}

// throng: the vertex shader
@vertex
fn vertex(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Varyings {
    let skin = throng_vertex(v, i);
    return Varyings(world_to_clip * vec4(skin.position, 1.0), skin.normal, skin.color);
}
// throng: end

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let sun = dot(normalize(in.normal), normalize(vec3(-0.6, 0.7, 0.4)));
    return vec4(in.color.rgb * mix(vec3(0.3, 0.3, 0.5), vec3(1.0, 0.95, 0.85), step(0.25, sun)), 1.0);
}
