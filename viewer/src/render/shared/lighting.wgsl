// How light gets to a surface, and from there to the eye.

// What a metre of clear coastal water takes from each colour.
const ABSORPTION = vec3f(0.36, 0.075, 0.06);

// The share of the beam that no boat stops.
fn cast_shadow(place: vec3f, softness: f32) -> f32 {
    if QUALITY == 0 {
        return 1.0;
    }
    let seen = (frame.shadow_from_world * vec4f(place, 1.0)).xyz;
    let edge = max(abs(seen.x), abs(seen.y));
    if edge > 1.0 || seen.z < 0.0 {
        return 1.0;
    }
    let texel = softness / f32(textureDimensions(shadow_sheet).x);
    var lit = 0.0;
    for (var index = 0; index < 4; index++) {
        let offset = vec2f(f32(index & 1), f32(index >> 1u)) - 0.5;
        lit += textureSampleCompareLevel(shadow_sheet, comparing, uv_of(seen.xy) + texel * offset, seen.z);
    }
    return mix(0.25 * lit, 1.0, ease(0.85, 1.0, edge));
}

// From the sky above and the sea below.
fn skylight(normal: vec3f) -> vec3f {
    let sea = 0.28 * frame.ambient + (frame.water_colour + 0.04) * frame.beam * saturate(frame.towards_light.z);
    let level = normalize(vec3f(normal.xy + 1e-5, 0.3));
    let sky = mix(frame.ambient, min(even_dome(level), 3.0 * frame.ambient), 0.4 * length(normal.xy));
    return mix(sea, sky, 0.55 + 0.45 * normal.z);
}

// All that falls on a level surface.
fn daylight() -> vec3f {
    return frame.ambient + frame.beam * saturate(frame.towards_light.z);
}

// What the water itself sends to an eye that is in it.
fn murk(towards: vec3f) -> vec3f {
    let tint = frame.water_colour * 1.5 + vec3f(0.002, 0.028, 0.022);
    let glow = exp(vec3f(3.2, 2.4, 1.7) * towards.z) + 0.3 * forward_scatter(dot(towards, beam_in_water()), 0.6);
    return tint * daylight() * glow * exp(0.6 * ABSORPTION * min(frame.eye.z, 0.0));
}

fn beam_in_water() -> vec3f {
    return -refract(-frame.towards_light, UP, 0.75);
}

// Shafts of light in the first metres of water.
fn shafts(towards: vec3f, distance_m: f32) -> f32 {
    let beam = beam_in_water();
    var sum = 0.0;
    for (var index = 0; index < 2 + 4 * QUALITY; index++) {
        let along_m = 2.0 + 14.0 * f32(index) / f32(2 + 4 * QUALITY);
        let place = frame.eye + towards * along_m;
        let entry = place.xy - beam.xy * place.z / beam.z + 96.0 * frame.clock_s / 600.0;
        let bright = noise(STILL, entry, vec2f(3.0, 1.0), 0.5).g - 0.5;
        sum += bright * saturate(distance_m - along_m) * exp(0.12 * place.z);
    }
    return sum / f32(2 + 4 * QUALITY) * saturate(2.0 * brightest(frame.beam));
}

fn seen_from_eye(light: vec3f, place: vec3f) -> vec3f {
    let distance_m = distance(place, frame.eye);
    let towards = (place - frame.eye) / distance_m;
    if IS_SUBMERGED {
        let water = murk(towards);
        return mix(water, light, exp(-(ABSORPTION * 0.5 + 0.018) * distance_m)) + 2.2 * water * shafts(towards, distance_m);
    }
    // Haze takes more of blue, as fog does not, and so distant hills are blue.
    let tint = mix(vec3f(0.72, 0.95, 1.35), vec3f(1.0), frame.mistiness);
    let clear = pow(vec3f(max(clearness(towards, distance_m), 1e-6)), tint);
    return mix(dome(vec3f(towards.xy, 0.0)), light, clear);
}
