// Rain, and spray that is blown off breaking crests.

// As in `frame.rs`.
const RAIN_BOX_M = 24.0;
const RAIN_MPS = 8.0;

struct Drop {
    @builtin(position) clip: vec4f,
    // From its middle, then where it is in the noise.
    @location(0) offset: vec4f,
    // Packed, and then its opacity.
    @location(1) colour: vec4f,
}

@vertex
fn rain_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) number: u32) -> Drop {
    let chance = random(vec2u(number, 3u));
    let middle = frame.eye + 0.42 * RAIN_BOX_M * frame.forward;
    let place = middle + RAIN_BOX_M * (fract(chance.xyz + frame.rainfall - middle / RAIN_BOX_M) - 0.5);
    // As long as it falls while a shutter is open.
    let streak = vec3f(frame.wind, -RAIN_MPS) * (0.008 + 0.014 * chance.w);
    let distance_m = distance(place, frame.eye);
    let half_m = max(0.002, 0.7 * frame.pixel * distance_m);
    let offset = corner(index);
    let aside = normalize(cross(streak, place - frame.eye)) * half_m;
    let opacity = min(0.4, 0.002 / half_m) * ease(0.7, 2.0, distance_m) * ease(0.5, 0.35, distance(place, middle) / RAIN_BOX_M);
    let colour = pack(1.7 * frame.ambient + 0.2 * frame.beam);
    return Drop(project(place + offset.x * aside + offset.y * streak), vec4f(offset, 0.0, 0.0), vec4f(colour, opacity));
}

@fragment
fn rain_fragment(in: Drop) -> @location(0) vec4f {
    return vec4f(in.colour.rgb, 1.0) * in.colour.a * (1.0 - square(in.offset.y));
}

const SPRAY_S = 2.0;
// A whole number of these make the tile of the layer that pins them to the Earth.
const SPRAY_BOX_M = 6100.0 / 40.0;

@vertex
fn spray_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) number: u32) -> Drop {
    let turn = frame.clock_s / SPRAY_S + random(vec2u(number, 5u)).x;
    let chance = random(vec2u(number, 6u + u32(turn) % 300u));
    let life = fract(turn);
    let age_s = life * SPRAY_S;
    let middle = frame.eye.xy + 0.4 * SPRAY_BOX_M * frame.forward.xy;
    let rest = middle + SPRAY_BOX_M * (fract(chance.xy - layer_uv(HILLS, middle, vec2f(40.0, 0.0))) - 0.5);

    // The crest as it was when this left it.
    var start = vec3f(rest, 0.0);
    var fold = 0.0;
    for (var each = 0u; each < frame.wave_count; each++) {
        let wave = frame.waves[3u * each];
        let phase = wave.w + dot(wave.xy, rest) + sqrt(9.81 * length(wave.xy)) * age_s;
        start += wave.z * vec3f(-CHOP * sin(phase) * normalize(wave.xy), cos(phase));
        fold += frame.waves[3u * each + 1u].x * cos(phase);
    }
    let strength = ease(0.0, 0.7, fold - frame.breaking) * ease(14.0, 24.0, length(frame.wind)) * ease(0.9, 1.0, exposure(surveyed(rest).y));
    let place = start + vec3f(0.6 * frame.wind * age_s, 0.5 + age_s * (2.2 - 0.9 * age_s));
    let radius_m = (0.9 + 3.0 * life) * (0.6 + 0.8 * chance.z) * f32(strength > 0.0);
    let offset = corner(index);
    let aside = 1.7 * offset.x * normalize(frame.right) + 0.6 * offset.y * normalize(frame.up);
    let fade = ease(0.0, 0.12, life) * square(1.0 - life) * ease(4.0, 14.0, distance(place, frame.eye)) * ease(0.5, 0.4, distance(rest, middle) / SPRAY_BOX_M);
    let colour = pack(seen_from_eye(1.5 * frame.ambient + 0.6 * frame.beam, place));
    return Drop(project(place + radius_m * aside), vec4f(offset, chance.zw), vec4f(colour, 0.75 * strength * fade));
}

@fragment
fn spray_fragment(in: Drop) -> @location(0) vec4f {
    let wisps = textureSample(noise_texture, tiling, in.offset.zw + vec2f(0.05, 0.09) * in.offset.xy).g;
    return vec4f(in.colour.rgb, 1.0) * in.colour.a * square(saturate(1.0 - dot(in.offset.xy, in.offset.xy))) * (0.3 + wisps);
}
