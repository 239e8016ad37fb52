// The sky: its clouds at less than the picture's size, all of it for reflections, and as it is seen.

// Half of the angle that each spans. The moon is drawn larger than life, as it seems to the eye.
const SUN = 0.0047;
const MOON = 0.0095;

@fragment
fn cloud_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    let towards = ray_through(in.uv);
    if towards.z < -0.06 {
        return vec4f(0.0);
    }
    let level = normalize(vec3f(towards.xy, max(towards.z, 0.002)));
    // Each square of four texels shares out the steps, and `cloud_at` puts them together again.
    let texel = vec2u(in.clip.xy) & vec2u(1u);
    let cloud = clouds(level, 11 + 7 * QUALITY, f32(2u * (texel.x ^ texel.y) + texel.y) / 4.0 + 0.125);
    return vec4f(pack(cloud.rgb / max(cloud.a, 1e-3)), 1.0) * cloud.a;
}

fn hazed(light: vec3f, towards: vec3f) -> vec3f {
    return mix(haze_colour(towards), light, clearness(vec3f(towards.xy, max(towards.z, 0.0)), 1e6));
}

@fragment
fn dome_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    // The lowest row is the horizon itself, which is what distant things fade into.
    let height = square(max(fract(2.0 * in.uv.y) - 1.0 / f32(32 << u32(QUALITY)), 0.0));
    let towards = vec3f(vec2f(cos(TAU * in.uv.x), sin(TAU * in.uv.x)) * sqrt(1.0 - height * height), height);
    var cloud = mean_cloud(towards);
    if in.uv.y < 0.5 {
        cloud = clouds(towards, 5 + 4 * QUALITY, 0.5);
    }
    return to_sheet(hazed(cloud.rgb + (1.0 - cloud.a) * clear_sky(towards), towards), in.clip.xy);
}

// A ball that is lit from the sun's side, and so has its phase.
fn moon(towards: vec3f) -> vec3f {
    let offset = (towards - frame.towards_moon) / MOON;
    let edge = saturate((1.0 - length(offset)) * MOON / frame.pixel + 0.5);
    if edge <= 0.0 {
        return vec3f(0.0);
    }
    let normal = offset - frame.towards_moon * sqrt(saturate(1.0 - dot(offset, offset)));
    let face = (vec4f(offset, 0.0) * frame.world_from_stars).xyz;
    let seas = textureSampleLevel(noise_texture, tiling, 0.13 * vec2f(face.x + face.y, face.z) + 0.3, 2.5).g;
    let lit = ease(-0.06, 0.16, dot(normal, frame.towards_sun)) + 0.004 * frame.darkness;
    return frame.moon_disc * edge * lit * mix(0.5, 1.0, ease(0.3, 0.6, seas));
}

fn cloud_at(uv: vec2f) -> vec4f {
    let reach = 0.5 / vec2f(textureDimensions(cloud_sheet));
    var sum = vec4f(0.0);
    for (var index = 0u; index < 4u; index++) {
        let offset = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
        sum += 0.25 * textureSampleLevel(cloud_sheet, clamped, uv + reach * offset, 0.0);
    }
    return vec4f(unpack(sum.rgb / max(sum.a, 1e-3)), 1.0) * sum.a;
}

@fragment
fn sky_fragment(in: FullscreenVertex) -> @location(0) vec4f {
    let towards = ray_through(in.uv);
    if IS_SUBMERGED {
        return to_sheet(seen_from_eye(vec3f(0.0), frame.eye + 500.0 * towards), in.clip.xy);
    }
    let cloud = cloud_at(in.uv);
    let behind = clear_sky(towards) + moon(towards);
    let edge = saturate((SUN - distance(towards, frame.towards_sun)) / frame.pixel + 0.5);
    // The sun is so bright that it shows through haze that hides all else, though not through fog.
    let sun = 120.0 * edge * frame.sun_disc * pow(saturate(1.0 - cloud.a), 3.0) * clearness(vec3f(0.0, 0.0, max(towards.z, 0.05)), 1e6);
    return to_sheet(hazed(cloud.rgb + (1.0 - cloud.a) * behind, towards) + sun, in.clip.xy);
}

struct Star {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec2f,
    @location(1) light: vec3f,
}

// `star` is its direction and its magnitude.
@vertex
fn star_vertex(@builtin(vertex_index) index: u32, @location(0) star: vec4f) -> Star {
    let towards = (frame.world_from_stars * vec4f(star.xyz, 0.0)).xyz;
    let middle = frame.clip_from_world * vec4f(towards, 0.0);
    let cloud = textureSampleLevel(cloud_sheet, clamped, uv_of(middle.xy / middle.w), 0.0).a;
    let is_behind_moon = distance(towards, frame.towards_moon) < MOON;
    let shown = frame.darkness * square(1.0 - cloud) * clearness(towards, 1e6) * ease(0.0, 0.12, towards.z) * f32(!is_behind_moon);
    let light = pow(10.0, -0.3 * star.w) * shown * 0.13 / (0.01 + brightest(clear_sky(towards)));
    let reach = (1.5 + 0.22 * (5.0 - star.w)) * max(frame.pixel, 0.0009) / vec2f(length(frame.right), length(frame.up));
    return Star(vec4f(middle.xy + corner(index) * reach * middle.w, 0.0, middle.w), corner(index), light * vec3f(0.9, 0.95, 1.0));
}

@fragment
fn star_fragment(in: Star) -> @location(0) vec4f {
    return vec4f(0.8 * pack(in.light) * exp(-4.5 * dot(in.offset, in.offset)), 0.0);
}
