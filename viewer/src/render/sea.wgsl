// Gerstner waves. Those too short for the mesh go into the normal, and those too short for a pixel
// into the roughness, so that the distance does not shimmer.

// What deep water gives back of the light that enters it, and what shines through a crest.
const DEEP = vec3f(0.003, 0.03, 0.058);
const CREST = vec3f(0.006, 0.075, 0.07);
// Water's reflectance, seen square on.
const MIRROR = 0.02;
// Half of the waterline's length and breadth.
const HULL_M = vec2f(4.7, 1.5);

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    // Where this water would be with no waves.
    @location(1) rest: vec2f,
}

@vertex
fn vertex(@location(0) rest: vec2f, @location(1) spacing_m: f32) -> Surface {
    var place = vec3f(rest, -frame.curvature_per_m * dot(rest, rest));
    for (var i = 0u; i < WAVES; i++) {
        let wave = frame.waves[i];
        let k = length(wave.xy);
        // In full with eight vertices to a wavelength, and gone with three.
        let carried = 1.0 - smoothstep(TAU / 8.0, TAU / 3.0, k * spacing_m);
        if carried == 0.0 {
            break;
        }
        let phase = dot(wave.xy, rest) + wave.w;
        place += carried * wave.z * vec3f(-frame.chop * sin(phase) * wave.xy / k, cos(phase));
    }
    return Surface(frame.clip_from_world * vec4f(place, 1.0), place, rest);
}

struct Shape {
    slope: vec2f,
    // How far the water is bunched up, as it is under a crest.
    bunching: f32,
    // The mean square slope of the waves that are drawn.
    drawn: f32,
}

fn shape(rest: vec2f, gust: vec4f) -> Shape {
    let across = dpdx(rest);
    let along = dpdy(rest);
    var shape = Shape();
    for (var i = 0u; i < WAVES; i++) {
        let wave = frame.waves[i];
        let k = length(wave.xy);
        let per_pixel = length(vec2f(dot(wave.xy, across), dot(wave.xy, along)));
        // Short waves come in groups with wandering crests, or they would weave a visible lattice.
        let short = smoothstep(0.3, 2.0, k);
        let mixed = cos(f32(i) * vec2f(2.4, 1.1) + vec2f(0.0, 1.6));
        let group = 1.0 + 0.45 * short * dot(gust.xy, mixed);
        let phase = dot(wave.xy, rest) + wave.w + 1.3 * short * dot(gust.yw, mixed.yx);
        let amplitude = wave.z * (1.0 - smoothstep(0.9, 2.6, per_pixel));
        shape.slope -= group * amplitude * sin(phase) * wave.xy;
        shape.bunching += group * amplitude * cos(phase) * k * frame.chop;
        shape.drawn += amplitude * amplitude * k * k / 2.0;
    }
    return shape;
}

// How much the nearest boats churn the water here, and how much their hulls shade it.
fn wash(place: vec2f) -> vec2f {
    var total = vec2f(0.0);
    for (var i = 0u; i < WASHES; i++) {
        let boat = frame.washes[i];
        let offset = place - boat.xy;
        if dot(offset, offset) > 1600.0 {
            continue;
        }
        let local = vec2f(dot(offset, boat.zw), abs(offset.y * boat.z - offset.x * boat.w));
        let way = smoothstep(0.3, 3.5, frame.wash_speeds[i].x);
        let off_hull = max(length(local / HULL_M) - 1.0, 0.0);
        let astern_m = HULL_M.x - local.x;
        let behind_bow = smoothstep(-0.5, 0.5, astern_m);
        let trail = exp(-pow(local.y / (0.9 + 0.035 * abs(astern_m)), 2.0))
            * behind_bow * (1.0 - smoothstep(4.0, 42.0, astern_m));
        // The bow wave leaves at Kelvin's angle, whose tangent is 0.354.
        let off_arm = (local.y - 0.354 * astern_m) / 0.55;
        let arm = exp(-off_arm * off_arm) * behind_bow * (1.0 - smoothstep(1.0, 13.0, astern_m));
        let churn = max(0.95 * exp(-3.5 * off_hull), max(0.72 * trail, 0.8 * arm));
        total = max(total, vec2f(churn * (0.25 * exp(-6.0 * off_hull) + 0.8 * way), exp(-1.6 * off_hull)));
    }
    return total;
}

// The sun on facets whose slopes are normally distributed, after Cox and Munk.
fn glitter(normal: vec3f, to_eye: vec3f, roughness: f32) -> vec3f {
    let facet = normalize(to_eye + frame.towards_sun);
    let cos2 = max(pow(max(dot(facet, normal), 0.0), 2.0), 1e-3);
    let density = exp((1.0 - 1.0 / cos2) / roughness) / (roughness * cos2 * cos2);
    let reflectance = mix(MIRROR, 1.0, pow(1.0 - saturate(dot(facet, to_eye)), 5.0));
    return frame.sunlight * min(density * reflectance / (4.0 * max(dot(normal, to_eye), 0.2)), 12.0);
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4f {
    let gust = noise(GUSTS, in.rest, 1.0);
    let fine = noise(FINE_RIPPLES, in.rest, 1.0);
    let coarse = noise(COARSE_RIPPLES, in.rest, 1.0);
    let waves = shape(in.rest, gust);

    // The mean square slope of the whole surface, by Cox and Munk.
    let all_slopes = 0.003 + 0.00512 * frame.wind_mps;
    let ruffle = 0.2 * sqrt(all_slopes) * max(1.0 + 0.3 * gust.z, 0.2);
    let slope = waves.slope / max(1.0 - waves.bunching, 0.5) + ruffle * (fine.xy + 0.8 * coarse.xy);
    let normal = normalize(vec3f(-slope, 1.0));
    let pixel_m = length(fwidth(in.rest));
    let lost = max(all_slopes - waves.drawn, 0.3 * all_slopes) * smoothstep(-4.0, 2.5, log(pixel_m));
    let roughness = 0.0012 + lost * (1.0 + 0.15 * gust.z);

    // At a low angle, what is seen of a rough sea is the facets that lean towards the eye.
    let to_eye = normalize(frame.eye - in.place);
    let facing = dot(normal, to_eye);
    let seen = sqrt(max(facing, 0.0) * max(facing, 0.0) + 1.3 * roughness);
    let reflectance = mix(MIRROR, 1.0, pow(saturate(1.0 - seen), 5.0));
    var bounce = reflect(-to_eye, normal);
    bounce.z = abs(bounce.z) + 1.6 * sqrt(roughness);
    let churn = wash(in.place.xy);
    let sky = air(normalize(bounce)) * (1.0 - 0.6 * churn.y);

    let daylight = ambient(vec3f(0.0, 0.0, 1.0)) + frame.sunlight * max(frame.towards_sun.z, 0.0);
    let crest = saturate(0.12 + 1.3 * waves.bunching + 0.8 * dot(slope, -to_eye.xy));
    let body = daylight * (DEEP + CREST * (0.5 * crest + 1.2 * churn.x));
    var colour = mix(body, sky, reflectance) + glitter(normal, to_eye, roughness);

    // Crests start to break at force 3, and more of them as the wind rises.
    let breaking = smoothstep(3.5, 22.0, frame.wind_mps);
    let tallness = waves.bunching * inverseSqrt(waves.drawn + 0.25 * all_slopes) + 0.25 * coarse.z;
    let whitecap = smoothstep(0.0, 0.9, tallness - mix(1.75, 0.6, sqrt(breaking))) * min(20.0 * breaking, 1.0);
    let froth = max(whitecap, churn.x);
    let speckle = 0.13 * fine.w + 0.11 * coarse.w + 0.07 * fine.z;
    let foam = smoothstep(0.45, 1.05, froth + speckle) * smoothstep(0.0, 0.25, froth);
    colour = mix(colour, 0.75 * daylight, 0.9 * foam);
    return display(through_haze(colour, in.place), in.clip.xy);
}
