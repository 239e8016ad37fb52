// Goes before every shader: the frame's bindings, the sky's light, and the way to the screen.

const TAU = 6.2831853;
const WAVES = 48u;
const WASHES = 8u;

// The layers of the noise texture.
const FINE_RIPPLES = 0;
const COARSE_RIPPLES = 1;
const GUSTS = 2;
const CLOUDS = 3;

const CLOUD_BASE_M = 1400.0;

struct Frame {
    clip_from_world: mat4x4f,
    eye: vec3f,
    // The sea falls by this times the square of the distance.
    curvature_per_m: f32,
    forward: vec3f,
    chop: f32,
    // These two reach the picture's edges from `forward`.
    right: vec3f,
    wind_mps: f32,
    up: vec3f,
    haze_per_m: f32,
    towards_sun: vec3f,
    cloud_cover: f32,
    zenith: vec3f,
    horizon: vec3f,
    glow: vec3f,
    sunlight: vec3f,
    // Offset in tiles, then tiles a metre.
    layers: array<vec4f, 4>,
    // A boat's place, then the way that it points.
    washes: array<vec4f, WASHES>,
    wash_speeds: array<vec4f, WASHES>,
    // Wavevector, amplitude and phase, longest first.
    waves: array<vec4f, WAVES>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var noise_texture: texture_2d<f32>;
@group(0) @binding(2) var tiling: sampler;

struct Cover {
    @builtin(position) clip: vec4f,
    @location(0) place: vec2f,
}

// A corner of one triangle that covers the target, at the far plane.
fn cover(index: u32) -> Cover {
    let place = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Cover(vec4f(place, 0.0, 1.0), place);
}

// From 0 to 1, by multiplying and folding the bits.
fn random(seed: vec2u) -> f32 {
    var bits = seed.x * 0x9e3779b1u + seed.y * 0x85ebca6bu;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
    return f32((bits ^ (bits >> 15u)) >> 8u) / 16777216.0;
}

// Each channel has mean 0 and deviation 1. A whole `repeat` keeps the layer's tiling seamless.
fn noise(layer: i32, place: vec2f, repeat: f32) -> vec4f {
    let uv = repeat * (frame.layers[layer].xy + frame.layers[layer].z * place);
    return 6.0 * textureSample(noise_texture, tiling, uv) - 3.0;
}

// The sky with neither clouds nor the sun's disc.
fn air(towards: vec3f) -> vec3f {
    let height = max(towards.z, 0.0);
    let to_sun = dot(towards, frame.towards_sun);
    let sunward = pow(0.5 + 0.5 * to_sun, 5.0);
    let halo = 0.22 * exp(9.0 * (to_sun - 1.0)) + 0.7 * exp(250.0 * (to_sun - 1.0));
    let low = 0.55 * exp(-12.0 * height) + 0.45 * exp(-3.0 * height);
    return mix(frame.zenith, frame.horizon, low)
        + frame.glow * (0.06 + sunward) * exp(-7.0 * height)
        + frame.sunlight * halo;
}

// The light that a white surface gives back from the sky and the sea together.
fn ambient(normal: vec3f) -> vec3f {
    let sky = mix(frame.zenith, frame.horizon, 0.55) + 0.1 * frame.glow + 0.06 * frame.sunlight;
    return sky * (0.72 + 0.28 * normal.z);
}

// The share of light that is lost on its way from a place to the eye.
fn haze(distance_m: f32) -> f32 {
    return 1.0 - exp(-frame.haze_per_m * distance_m);
}

fn through_haze(colour: vec3f, place: vec3f) -> vec3f {
    let ray = place - frame.eye;
    let level = normalize(vec3f(ray.xy, 1e-3));
    return mix(colour, air(level), haze(length(ray)));
}

// Rolls off the highlights, encodes sRGB, and dithers so that eight bits show no bands.
fn display(colour: vec3f, pixel: vec2f) -> vec4f {
    let toned = 1.0 - exp(-max(colour, vec3f(0.0)) * (1.0 + 0.45 * colour));
    let encoded = max(1.055 * pow(toned, vec3f(1.0 / 2.4)) - 0.055, min(12.92 * toned, vec3f(0.04)));
    return vec4f(encoded + (random(vec2u(pixel)) - 0.5) / 255.0, 1.0);
}
