// From a lit point to the colour of a pixel. Lights are stated as what matte white reflects, which
// takes the place of the π in the diffuse term.

struct Point {
    position: vec3f,
    normal: vec3f,
    albedo: vec3f,
    fresnel: vec3f,
    roughness: f32,
}

// `smooth_normal` is the mesh's own, before any normal map.
fn shade(point: Point, smooth_normal: vec3f) -> vec3f {
    let to_eye = -normalize(point.position);
    var color = ambient(point, to_eye);
    let sun = globals.sun_color * reflected(point, to_eye, globals.sun_direction);
    if any(sun > vec3f(0.0)) {
        color += sun * sunlight(point.position, smooth_normal);
    }
    for (var i = 0u; i < globals.light_count; i++) {
        let to_light = globals.lights[i].position - point.position;
        let falloff = 1.0 / max(dot(to_light, to_light), 1e-20);
        color += globals.lights[i].color * falloff * reflected(point, to_eye, to_light * sqrt(falloff));
    }
    return color;
}

// Lambert, plus GGX with Hammon's visibility term and Schlick's Fresnel.
fn reflected(point: Point, to_eye: vec3f, to_light: vec3f) -> vec3f {
    let halfway = unit_or(to_eye + to_light, point.normal);
    let n_l = saturate(dot(point.normal, to_light));
    let n_v = max(dot(point.normal, to_eye), 1e-3);
    let n_h = saturate(dot(point.normal, halfway));
    let alpha = max(point.roughness * point.roughness, 0.01);

    let lobe = alpha / (1.0 + n_h * n_h * (alpha * alpha - 1.0));
    let visibility = 0.5 / mix(2.0 * n_l * n_v, n_l + n_v, alpha);
    let fresnel = mix(point.fresnel, grazing(point), fifth_power(1.0 - dot(to_eye, halfway)));
    return (point.albedo * (1.0 - point.fresnel) + lobe * lobe * visibility * fresnel) * n_l;
}

fn ambient(point: Point, to_eye: vec3f) -> vec3f {
    let gloss = 1.0 - point.roughness;
    let edge = fifth_power(1.0 - dot(point.normal, to_eye)) * gloss;
    let fresnel = mix(point.fresnel, grazing(point), edge);
    // The smoother the surface, the sharper the horizon that it mirrors.
    let mirrored = reflect(-to_eye, point.normal).y / max(point.roughness, 0.05);
    return point.albedo * (1.0 - point.fresnel) * surroundings(point.normal.y)
        + fresnel * surroundings(mirrored);
}

fn surroundings(up: f32) -> vec3f {
    return mix(globals.bounce, globals.ambient, saturate(0.5 + 0.5 * up));
}

// Nothing real reflects under 2% head on, so less is taken to mean no shine at any angle.
fn grazing(point: Point) -> vec3f {
    return vec3f(saturate(dot(point.fresnel, vec3f(50.0 / 3.0))));
}

fn fifth_power(x: f32) -> f32 {
    let y = saturate(x);
    return y * y * y * y * y;
}

fn unit_or(v: vec3f, fallback: vec3f) -> vec3f {
    return select(fallback, normalize(v), dot(v, v) > 1e-12);
}

fn hazed(color: vec3f, position: vec3f) -> vec3f {
    let depth = max(length(position) - globals.haze_start, 0.0);
    return mix(globals.horizon, color, exp(-depth * globals.haze_density));
}

// Each sample is mapped before MSAA resolves them, so bright edges stay smooth.
fn tone_mapped(color: vec3f) -> vec3f {
    const KNEE = 0.75;
    let peak = max(color.r, max(color.g, color.b));
    if globals.soft_tones == 0u || peak <= KNEE {
        return saturate(color);
    }
    // A hyperbola that leaves the knee with a slope of 1. What it cuts off pales the colour.
    let mapped = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return mapped * mix(vec3f(1.0), color / peak, 1.0 / (1.0 + 0.2 * (peak - mapped)));
}
