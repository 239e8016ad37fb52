// The bindings that every shader has, and small things that many use. `frame.rs` declares `Frame`.

const TAU = 6.2831853;
const PI = 3.1415927;
const UP = vec3f(0.0, 0.0, 1.0);
const LUMINANCE = vec3f(0.2126, 0.7152, 0.0722);

// The layers of noise.
const STILL = 0;
const HILLS = 1;
const FOAM = 2;
const GUSTS = 3;
const CLOUDS = 4;
const BILLOWS = 5;
const CIRRUS = 6;

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var tiling: sampler;
@group(0) @binding(2) var clamped: sampler;
@group(0) @binding(3) var comparing: sampler_comparison;
@group(0) @binding(4) var noise_texture: texture_2d<f32>;
@group(0) @binding(5) var billow_texture: texture_3d<f32>;
@group(0) @binding(6) var ripple_texture: texture_2d_array<f32>;
@group(0) @binding(7) var clear_sky_texture: texture_2d<f32>;
@group(0) @binding(8) var ground_texture: texture_2d_array<f32>;
@group(0) @binding(9) var picture_texture: texture_2d_array<f32>;

@group(1) @binding(0) var shadow_sheet: texture_depth_2d;
@group(1) @binding(1) var clearing_sheet: texture_2d<f32>;
@group(1) @binding(2) var wake_sheet: texture_2d<f32>;
@group(1) @binding(3) var cloud_sheet: texture_2d<f32>;
@group(1) @binding(4) var dome_sheet: texture_2d<f32>;
@group(1) @binding(5) var mirror_sheet: texture_2d<f32>;
@group(1) @binding(6) var below_sheet: texture_2d<f32>;
@group(1) @binding(7) var scene_sheet: texture_2d<f32>;
@group(1) @binding(8) var glow_sheet: texture_2d<f32>;
@group(1) @binding(9) var halo_sheet: texture_2d<f32>;

struct FullscreenVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
}

// A corner of one triangle that covers the render target, at the far plane.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> FullscreenVertex {
    let place = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return FullscreenVertex(vec4f(place, 0.0, 1.0), uv_of(place));
}

// Of six vertices that make a square from -1 to 1.
fn corner(index: u32) -> vec2f {
    return vec2f(f32((0x32u >> index) & 1u), f32((0x2cu >> index) & 1u)) * 2.0 - 1.0;
}

fn uv_of(clip: vec2f) -> vec2f {
    return vec2f(0.5, -0.5) * clip + 0.5;
}

fn ray_through(uv: vec2f) -> vec3f {
    return normalize(frame.forward + (2.0 * uv.x - 1.0) * frame.right - (2.0 * uv.y - 1.0) * frame.up);
}

fn project(place: vec3f) -> vec4f {
    return frame.clip_from_world * vec4f(place, 1.0);
}

// How far the Earth has curved away from under the eye.
fn fall(place: vec2f) -> f32 {
    let offset = place - frame.eye.xy;
    return frame.curvature_per_m * dot(offset, offset);
}

// The whole plane within a square from -1 to 1, with most room for what is near the origin.
fn from_above(place: vec2f, focus_m: f32) -> vec2f {
    return place / (focus_m + length(place));
}

// Render targets hold light compressed, so that eight bits will do and edges blend as they are seen.
fn pack(light: vec3f) -> vec3f {
    let safe = max(light, vec3f(0.0));
    return sqrt(safe / (1.0 + brightest(safe)));
}

fn unpack(packed: vec3f) -> vec3f {
    return packed * packed / max(1.0 - brightest(packed * packed), 0.008);
}

// Eight bits would show bands without it.
fn dither(pixel: vec2f) -> f32 {
    return (random(vec2u(pixel)).x - 0.5) / 255.0;
}

fn to_sheet(light: vec3f, pixel: vec2f) -> vec4f {
    return vec4f(pack(light) + select(dither(pixel), 0.0, HAS_FLOATS), 1.0);
}

fn brightest(colour: vec3f) -> f32 {
    return max(colour.r, max(colour.g, colour.b));
}

fn square(value: f32) -> f32 {
    return value * value;
}

// As smoothstep, but `start` may be the greater.
fn ease(start: f32, end: f32, value: f32) -> f32 {
    let along = saturate((value - start) / (end - start));
    return along * along * (3.0 - 2.0 * along);
}

// Four numbers from 0 to 1, by multiplying and folding the bits.
fn random(seed: vec2u) -> vec4f {
    var bits = vec4u(seed.x * 0x9e3779b1u + seed.y * 0x85ebca6bu) ^ vec4u(0u, 0x68bc21ebu, 0x02e5be93u, 0x967a889bu);
    bits = (bits ^ (bits >> vec4u(15u))) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> vec4u(12u))) * 0x297a2d39u;
    return vec4f((bits ^ (bits >> vec4u(15u))) >> vec4u(8u)) / 16777216.0;
}

// Whole numbers in `turn` rotate and shrink a layer and keep its tiling seamless.
fn layer_uv(layer: i32, place: vec2f, turn: vec2f) -> vec2f {
    let uv = frame.layers[layer].xy + frame.layers[layer].z * place;
    return vec2f(dot(uv, turn), dot(uv, vec2f(-turn.y, turn.x)));
}

// Smoothed over `blur_m`. `patterns.rs` says what each channel holds.
fn noise(layer: i32, place: vec2f, turn: vec2f, blur_m: f32) -> vec4f {
    let level = log2(max(512.0 * blur_m * frame.layers[layer].z * length(turn), 1.0));
    return textureSampleLevel(noise_texture, tiling, layer_uv(layer, place, turn), level);
}
