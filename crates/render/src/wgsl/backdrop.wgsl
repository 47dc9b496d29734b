// The sky and the ground: one triangle at infinity, behind all that has been drawn.

// The width of the joints between paving stones, in tiles, and how much darker they are.
const JOINT_WIDTH = 0.011;
const JOINT_SHADE = 0.22;

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn backdrop_vertex(@builtin(vertex_index) v: u32) -> Backdrop {
    let clip = 4.0 * vec2f(vec2u(v & 1u, v >> 1u)) - 1.0;
    return Backdrop(vec4f(clip, 0.0, 1.0), globals.clip_to_ray * vec3f(clip, 1.0));
}

@fragment
fn backdrop_fragment(backdrop: Backdrop) -> @location(0) vec4f {
    let ray = normalize(backdrop.ray);
    let position = ray * globals.ground_height / min(ray.y, -1e-6);
    let stone = paving(position.xz / globals.ground_tile + globals.ground_offset);

    var color = mix(globals.zenith, globals.horizon, exp(-4.5 * abs(ray.y)));
    if ray.y < 0.0 && globals.ground_height < 0.0 {
        let up = vec3f(0.0, 1.0, 0.0);
        let point = Point(position, up, globals.ground_color * stone, vec3f(0.0), 1.0);
        // However high the camera is, the ground meets the sky with no line.
        color = mix(color, hazed(shade(point, up), position), smoothstep(0.0, 0.03, -ray.y));
    }
    return vec4f(tone_mapped(color), 1.0);
}

// The shade of the ground, averaged over the pixel's footprint.
fn paving(at: vec2f) -> f32 {
    let footprint = max(fwidth(at), vec2f(1e-5));
    let joints = (joints_up_to(at + 0.5 * footprint) - joints_up_to(at - 0.5 * footprint)) / footprint;
    return 1.0 - JOINT_SHADE * saturate(max(joints.x, joints.y));
}

// The total width of the joints between 0 and `at`, along each axis.
fn joints_up_to(at: vec2f) -> vec2f {
    return floor(at) * JOINT_WIDTH + min(fract(at), vec2f(JOINT_WIDTH));
}
