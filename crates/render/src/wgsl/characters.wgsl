// The characters: their materials, and their shadows.

override TEXTURED: bool;
override NORMAL_MAPPED: bool;
// Whether the material's alpha counts, and whether this pass draws what lies below its cutoff.
override CLIPPED: bool;
override TRANSLUCENT: bool;

// The rows of an affine transform.
struct UvTransform {
    u: vec3f,
    v: vec3f,
}

struct Material {
    base_color: vec4f,
    base_color_uv: UvTransform,
    normal_uv: UvTransform,
    fresnel: vec3f,
    roughness: f32,
    emissive: vec3f,
    metallic: f32,
    cutoff: f32,
    shadow_cutoff: f32,
    tinted: u32,
}

@group(2) @binding(0) var<uniform> material: Material;
@group(2) @binding(1) var base_color_map: texture_2d<f32>;
@group(2) @binding(2) var base_color_sampler: sampler;
@group(2) @binding(3) var normal_map: texture_2d<f32>;
@group(2) @binding(4) var normal_sampler: sampler;

// Centroids keep a triangle that is thinner than a pixel from extrapolating to wild colours.
struct Skin {
    @builtin(position) @invariant clip: vec4f,
    @location(0) @interpolate(perspective, centroid) position: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) @interpolate(perspective, centroid) color: vec4f,
    @location(3) tangent: vec4f,
    @location(4) uv: vec2f,
}

@vertex
fn skin_vertex(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Skin {
    let vertex = throng_vertex(v, i);
    let color = vertex.color * material.base_color * tint(vertex.user_data * material.tinted);
    let tangent = select(vec4f(), vertex.tangent, NORMAL_MAPPED);
    return Skin(project(vertex.position), vertex.position, vertex.normal, color, tangent, vertex.uv);
}

@fragment
fn skin_fragment(skin: Skin, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let base = skin.color * base_color(skin.uv);
    let side = select(-1.0, 1.0, front);
    let smooth_normal = unit_or(skin.normal, vec3f(0.0, 1.0, 0.0));
    var normal = smooth_normal;
    if NORMAL_MAPPED {
        let uv = transformed(material.normal_uv, skin.uv);
        let bump = 2.0 * textureSample(normal_map, normal_sampler, uv).xyz - 1.0;
        let bitangent = skin.tangent.w * cross(skin.normal, skin.tangent.xyz);
        normal = unit_or(mat3x3f(skin.tangent.xyz, bitangent, skin.normal) * bump, normal);
    }
    if CLIPPED && (base.a < material.cutoff) != TRANSLUCENT {
        discard;
    }
    let albedo = base.rgb * (1.0 - material.metallic);
    let fresnel = mix(material.fresnel, saturate(base.rgb), material.metallic);
    let point = Point(skin.position, side * normal, albedo, fresnel, material.roughness);
    let color = shade(point, side * smooth_normal) + material.emissive;
    return vec4f(tone_mapped(hazed(color, skin.position)), select(1.0, base.a, TRANSLUCENT));
}

@vertex
fn shadow_vertex(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32)
    -> @builtin(position) vec4f {
    return project(throng_position(v, i));
}

struct Cutout {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) alpha: f32,
}

@vertex
fn cutout_vertex(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Cutout {
    let alpha = throng_color(v).a * material.base_color.a;
    return Cutout(project(throng_position(v, i)), throng_uv(v), alpha);
}

@fragment
fn cutout_fragment(cutout: Cutout) {
    if cutout.alpha * base_color(cutout.uv).a < material.shadow_cutoff {
        discard;
    }
}

fn base_color(uv: vec2f) -> vec4f {
    if TEXTURED {
        let at = transformed(material.base_color_uv, uv);
        return textureSample(base_color_map, base_color_sampler, at);
    }
    return vec4f(1.0);
}

fn transformed(transform: UvTransform, uv: vec2f) -> vec2f {
    return vec2f(dot(transform.u, vec3f(uv, 1.0)), dot(transform.v, vec3f(uv, 1.0)));
}

// User data is sRGB and then the tint's strength, so that 0 is no tint.
fn tint(user_data: u32) -> vec4f {
    let bytes = unpack4x8unorm(user_data);
    let curve = pow((bytes.rgb + 0.055) / 1.055, vec3f(2.4));
    let color = select(curve, bytes.rgb / 12.92, bytes.rgb <= vec3f(0.04045));
    return vec4f(mix(vec3f(1.0), color, bytes.a), 1.0);
}
