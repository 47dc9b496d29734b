// Text on a dark panel.

// How much of each pixel the letters cover.
@group(1) @binding(0) var caption: texture_2d<f32>;

// The caption's distance from the top left corner, in pixels.
const CAPTION_INSET = 8.0;

@vertex
fn caption_vertex(@builtin(vertex_index) v: u32) -> @builtin(position) vec4f {
    let pixel = CAPTION_INSET + vec2f(vec2u(v & 1u, v >> 1u) * textureDimensions(caption));
    return vec4f((pixel / globals.viewport - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
}

@fragment
fn caption_fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let ink = textureLoad(caption, vec2i(pixel.xy - CAPTION_INSET), 0).r;
    return mix(vec4f(0.008, 0.01, 0.016, 0.88), vec4f(1.0), ink * ink);
}
