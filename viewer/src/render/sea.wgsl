// The sea's surface, from above and from below.

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    // Where this water lies when there are no waves. Foam and ripples go about with it.
    @location(1) rest: vec2f,
    // Depth, distance inland, the bed's steepness, and what is left of the waves.
    @location(2) shore: vec4f,
    // What the mesh's waves give, for when a pixel cannot afford to work it out again.
    @location(3) shape: vec4f,
    @location(4) folds: vec4f,
    // Two lost variances, the strength of the gusts, and the share of the beam that clouds let by.
    @location(5) weather: vec4f,
}

@vertex
fn vertex(part: Patch) -> Surface {
    let rest = lattice_vertex(part);
    let ground = surveyed(rest);
    let open = exposure(ground.y);
    let shortest_m = shortest_wave(rest);
    let sum = waves(rest, shortest_m, vec2f(0.0), vec2f(0.0));
    let wake = wakes(rest);
    var place = vec3f(rest, -fall(rest)) + open * sum.moved;
    place.z += (wake.r - wake.g) * ease(5.0, 2.0, shortest_m);

    let bed = cleared(ground, place.xy);
    let gusts = noise(GUSTS, rest, vec2f(1.0, 0.0), 4.0 + 0.5 * shortest_m).g;
    return Surface(
        project(place), place, rest,
        vec4f(place.z + fall(rest) - bed.x, bed.y, length(bed.zw), open),
        vec4f(sum.slope, sum.squeeze, sum.moved.z), sum.folds,
        vec4f(sum.lost, gusts, cloud_shadow(place) * frame.over_hills),
    );
}

// For tests: the height, in red and green, from -16 m to 16 m.
@fragment
fn probe(in: Surface) -> @location(0) vec4f {
    let steps = (in.place.z + 16.0) / 32.0 * 255.0;
    return vec4f(floor(steps) / 255.0, fract(steps), 0.0, 1.0);
}

// The slope of the rings that raindrops make.
fn rain_rings(rest: vec2f, grid: vec2f) -> vec2f {
    let place = layer_uv(STILL, rest, 160.0 * grid);
    let cell = vec2u(vec2i(floor(place)) + 16000) % 160u;
    let turn = 1.5 * frame.clock_s + random(cell).x;
    let drop = random(cell + vec2u(160u * (u32(turn) % 900u), 7u));
    let offset = fract(place) - 0.25 - 0.5 * drop.xy;
    let behind = length(offset) - 0.25 * fract(turn);
    let ring = sin(48.0 * behind) * exp(-260.0 * behind * behind) * square(1.0 - fract(turn));
    return normalize(offset + 1e-5) * ring * 1.1 * f32(drop.z < min(1.5 * frame.rain, 0.7));
}

// Fresh whitecaps, and what is left where waves broke a moment ago.
fn breaking_foam(sum: Waves, open: f32, gusts: f32) -> f32 {
    // Small waves die away towards a shore, and large ones break there.
    let shoaling = (1.0 - open) * mix(2.5, 0.8 - 3.0 * open, ease(0.7, 3.0, frame.wave_height_m));
    let threshold = frame.breaking + 1.6 * frame.whitecaps - 0.1 + 0.7 * (0.5 - gusts) + shoaling;
    let softness = 0.55 + 0.5 * frame.whitecaps / 0.2 + 1.15 * sqrt(sum.lost.y);
    let excess = saturate(0.5 + 0.5 * (sum.folds - threshold) / softness);
    let aged = excess * excess * (3.0 - 2.0 * excess) * vec4f(mix(0.92, 0.72, saturate(frame.whitecaps / 0.1)), 0.56, 0.43, 0.32);
    return max(max(aged.x, aged.y), max(aged.z, aged.w));
}

// Lines of old foam down the wind, from force 7.
fn streaks(rest: vec2f, blur_m: f32) -> f32 {
    var sum = 0.0;
    for (var index = 0; index < 4; index += 2) {
        let axis = frame.streaks[index];
        let scale = frame.streaks[index + 1];
        let uv = vec2f(dot(rest, axis.xy), dot(rest, vec2f(-axis.y, axis.x))) * scale.xy + axis.zw;
        sum += scale.z * textureSampleLevel(noise_texture, tiling, uv, log2(max(4.0 * blur_m, 1.0))).b;
    }
    return 0.5 * ease(0.35, 1.1, sum) * ease(12.0, 27.0, length(frame.wind));
}

// Breakers that run in to the shore, each with a steep front and a fading back, and the swash.
fn surf(in: Surface) -> f32 {
    let offshore_m = -in.shore.y;
    let width_m = 5.0 + 30.0 * frame.wave_height_m / (1.0 + 12.0 * in.shore.z);
    if offshore_m > 1.3 * width_m {
        return 0.0;
    }
    let uneven = noise(STILL, in.rest, vec2f(1.0, 0.0), 2.5).g;
    let wave = fract(offshore_m / (7.0 + 0.25 * width_m) + frame.clock_s / 6.0 + 0.22 * uneven + 1.5 * noise(HILLS, in.rest, vec2f(7.0, 2.0), 25.0).g);
    let breaker = ease(0.0, 0.09, wave) * exp(-2.6 * wave) * ease(width_m * (0.6 + 0.7 * uneven), 0.4 * width_m, offshore_m);
    let swash = 0.7 * ease(0.05 + 0.12 * frame.wave_height_m, 0.0, in.shore.x);
    return max(1.1 * breaker, swash) * ease(0.03, 0.5, frame.wave_height_m) * ease(0.9, 0.7, openness(in.rest));
}

// Turns an amount of foam into holes and threads. Where those are too small to see, it is a grey.
fn lace(rest: vec2f, amount: f32, blur_m: f32) -> f32 {
    var pattern = 0.42 * noise(FOAM, rest, vec2f(1.0, 0.0), blur_m).b + 0.36 * noise(FOAM, rest, vec2f(3.0, 2.0), 0.7 * blur_m).b;
    pattern += 0.22 * select(noise(FOAM, rest, vec2f(7.0, -9.0), 0.7 * blur_m).b, 0.5, QUALITY == 0);
    // It thickens from a film to a heap, and is never quite even.
    let thickness = max(pattern + 0.85 * amount - 0.76, 0.0) * ease(0.0, 0.25, amount);
    let film = 0.3 * amount * amount * (0.3 + pattern);
    return mix(1.0 - exp(-film - 1.6 * thickness - 7.0 * thickness * thickness), pow(amount, 1.7), ease(0.25, 1.5, blur_m));
}

// Beckmann's distribution, with the shadowing of one facet by another.
fn glitter(normal: vec3f, to_eye: vec3f, variance: f32) -> f32 {
    let half = normalize(to_eye + frame.towards_light);
    let cosine2 = square(max(dot(normal, half), 1e-3));
    let facets = exp((cosine2 - 1.0) / (cosine2 * variance)) / (variance * cosine2 * cosine2);
    let fresnel = 0.02 + 0.98 * pow(1.0 - saturate(dot(half, to_eye)), 5.0);
    let lit = ease(-0.02, 0.06, dot(normal, frame.towards_light));
    return facets * fresnel * lit / (4.0 * (max(dot(normal, to_eye), 0.0) + 0.6 * sqrt(variance)));
}

// The sky, and then boats and land, as a surface of that roughness mirrors them.
fn reflection(normal: vec3f, to_eye: vec3f, deviation: f32, uv: vec2f) -> vec3f {
    let ray = reflect(-to_eye, normal);
    // The facets that can be seen lean towards the eye, so they mirror more of the high sky.
    let height = sqrt(square(ray.z) + square(1.3 * deviation));
    let level = normalize(ray.xy + 1e-6);
    let roughness = ease(0.5, 6.0, length(frame.wind));
    let sky = mix(dome(vec3f(level, height)), even_dome(vec3f(level, height + 0.3 * deviation)), 0.85 * roughness);
    if QUALITY == 0 {
        return sky;
    }

    let forwards = normalize(-to_eye.xy + 1e-6);
    let tilt = vec2f(dot(normal.xy, vec2f(forwards.y, -forwards.x)) * (0.03 + 0.3 * to_eye.z), dot(normal.xy, forwards) * -0.28);
    var mirrored = vec4f(0.0);
    for (var index = -1; index <= 1; index++) {
        mirrored += textureSampleLevel(mirror_sheet, clamped, uv + tilt + vec2f(0.0, 0.22 * deviation * (f32(index) + 0.4)), 0.0) / 3.0;
    }
    // Lamps have light and no cover.
    let cover = max(mirrored.a, 1.05 * brightest(mirrored.rgb));
    return mix(sky, unpack(mirrored.rgb / max(cover, 0.01)), cover * exp(-2.5 * deviation) * (1.0 - 0.35 * roughness));
}

// What comes up out of the water: from its depths, from the bed, and from hulls.
fn transmission(in: Surface, normal: vec3f, to_eye: vec3f, beam: vec3f, uv: vec2f, blur_m: f32) -> vec3f {
    let light = frame.ambient + beam * saturate(frame.towards_light.z);
    var water = light * frame.water_colour;
    let depth_m = max(in.shore.x, 0.0);
    if depth_m < 40.0 {
        let ray = refract(-to_eye, normal, 0.75);
        let path_m = depth_m / max(-ray.z, 0.4);
        let spot = in.place.xy + ray.xy * min(path_m, 8.0);
        let lit = frame.ambient + beam * saturate(frame.towards_light.z) * caustics(spot, depth_m, blur_m);
        let bed = 0.62 * bed_colour(spot, depth_m, in.shore.z, blur_m) * lit;
        water = mix(water, bed, exp(-(ABSORPTION + 0.12 * (frame.turbidity - 1.0)) * (path_m + depth_m)) * ease(40.0, 25.0, depth_m));
    }
    if QUALITY > 0 {
        let bend = normal.xy * 0.6 / (4.0 + distance(in.place, frame.eye));
        let hull = textureSampleLevel(below_sheet, clamped, uv + bend, 0.0);
        water = mix(water, unpack(hull.rgb / max(hull.a, 0.01)), hull.a);
    }
    return water;
}

// Through Snell's window to the sky, and beyond its rim a mirror of the deep.
fn from_below(normal: vec3f, to_eye: vec3f, foam: f32) -> vec3f {
    let ray = refract(-to_eye, -normal, 1.33);
    let passed = ease(0.0, 0.35, dot(ray, normal));
    let sun = frame.beam * (30.0 * exp(-600.0 * distance(ray, frame.towards_light) * distance(ray, frame.towards_light)) + 0.3 * forward_scatter(dot(ray, frame.towards_light), 0.75));
    let deep = murk(reflect(-to_eye, -normal)) * 2.2;
    return mix(mix(deep, 1.5 * dome(ray) + sun, passed), 0.55 * daylight(), 0.7 * foam);
}

// The route, as a band of chevrons that run the way it goes. It widens with distance, to stay in sight.
fn route_band(rest: vec2f, blur_m: f32) -> f32 {
    let half_m = 0.5 + 0.004 * distance(vec3f(rest, 0.0), frame.eye);
    var cover = 0.0;
    for (var index = 0; index < 6 && any(frame.route[index] != vec4f(0.0)); index++) {
        let end = frame.route[index].zw;
        let back = frame.route[index].xy - end;
        let to_go_m = clamp(dot(rest - end, normalize(back)), 0.0, length(back));
        let aside_m = distance(rest, end + to_go_m * normalize(back));
        let chevron = ease(0.3, 0.2, abs(fract((to_go_m - 1.5 * aside_m) / 5.0 + frame.clock_s / 3.0) - 0.5));
        cover = max(cover, ease(half_m, 0.7 * half_m, aside_m) * mix(0.2 + 0.65 * chevron, 0.65, ease(0.1, 0.8, blur_m)));
    }
    return cover;
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4f {
    let across = dpdx(in.rest);
    let up = dpdy(in.rest);
    let blur_m = sqrt(length(across) * length(up) + 1e-8);
    let to_eye = normalize(frame.eye - in.place);
    let open = in.shore.w;

    var sum = Waves(vec3f(0.0, 0.0, in.shape.w), in.shape.xy, in.shape.z, in.folds, in.weather.xy);
    if QUALITY == 2 {
        // Bent a little, or the few short waves would make a regular weave.
        let bend = noise(STILL, in.rest, vec2f(1.0, 0.0), 4.0).rg - 0.5;
        sum = waves(in.rest + bend * min(0.8 * shortest_wave(in.rest), 4.0), 0.0, across, up);
    }
    let wake = wakes(in.rest);
    // Light airs come in patches, and churned water is smooth.
    let gust = mix(1.0, 0.25 + 1.5 * in.weather.z, mix(0.95, 0.35, ease(1.0, 7.0, length(frame.wind))));
    let ruffle = gust * (1.0 - 0.55 * saturate(wake.a)) * mix(0.6, 1.0, open) * (1.0 + 1.2 * clamp(sum.squeeze, -0.3, 0.4));
    let fine = ripples(in.rest, across, up, ruffle, select(shortest_wave(in.rest), 0.0, QUALITY == 2), open);
    var slope = open * sum.slope / max(1.0 - CHOP * open * sum.squeeze, 0.4) + fine.slope;
    if QUALITY < 2 {
        sum.folds += vec4f(1.05, 0.8, 0.6, 0.45) * sqrt(sum.lost.y) * fine.fold;
        sum.lost = vec2f(0.0, sum.lost.y * mix(0.15, 1.0, ease(1.0, 12.0, blur_m)));
    }
    if wake.r + wake.g > 0.0 {
        let step_m = max(0.12 + 0.004 * length(in.rest), 1.2 * blur_m);
        let east = wakes(in.rest + vec2f(step_m, 0.0));
        let north = wakes(in.rest + vec2f(0.0, step_m));
        slope += (vec2f(east.r - east.g, north.r - north.g) - wake.r + wake.g) / step_m;
    }
    var rings = vec2f(0.0);
    if frame.rain > 0.0 && blur_m < 0.1 {
        rings = (rain_rings(in.rest, vec2f(1.0, 0.0)) + rain_rings(in.rest, vec2f(1.0, 1.0))) * ease(0.1, 0.03, blur_m);
    }
    slope += rings;
    let variance = open * open * sum.lost.x + fine.lost + ruffle * ruffle * frame.roughness + 0.00004;
    let deviation = sqrt(0.5 * variance);
    var normal = normalize(vec3f(-slope, 1.0));

    var amount = max(breaking_foam(sum, open, in.weather.z), max(saturate(wake.b), surf(in)));
    if frame.whitecaps > 0.018 {
        amount = max(amount, streaks(in.rest, blur_m) * open) + 0.15 * amount;
    }
    var foam = 0.2 * length(rings);
    if amount > 0.01 {
        foam = max(foam, lace(in.rest, min(amount, 1.0), blur_m));
    }
    if IS_SUBMERGED {
        return to_sheet(seen_from_eye(from_below(normal, to_eye, foam), in.place), in.clip.xy);
    }

    // A facet that faces away would be hidden by the one before it.
    normal = normalize(normal + to_eye * max(0.03 - dot(normal, to_eye), 0.0));
    let clip = project(in.place);
    let uv = uv_of(clip.xy / clip.w);
    let shadow = cast_shadow(in.place + vec3f(0.6 * slope, 0.1), 2.5);
    let beam = frame.beam * in.weather.w;
    var water = transmission(in, normal, to_eye, beam * mix(0.45, 1.0, shadow), uv, blur_m);

    // More light gets into the side of a wave that faces it.
    water *= saturate(0.5 - 1.3 * dot(slope, normalize(frame.towards_light.xy + 1e-6))) + 0.5;

    // Light comes through a crest from behind, and bubbles brighten the water that they are in.
    let crest = saturate(0.35 + open * sum.moved.z / (frame.wave_height_m + 0.4) + 1.5 * open * sum.squeeze);
    let facing = saturate(0.25 + 2.2 * dot(normal.xy, to_eye.xy));
    let behind = forward_scatter(dot(-to_eye, frame.towards_light), 0.45);
    let glow = crest * crest * facing * saturate(0.25 + 0.5 * frame.wave_height_m) * (0.55 * frame.ambient + 0.3 * beam * shadow * behind);
    let bubbles = saturate(0.6 * amount + 0.5 * wake.a + 0.25 * wake.r);
    water += vec3f(0.02, 0.2, 0.18) * glow + vec3f(0.03, 0.13, 0.13) * bubbles * (frame.ambient + beam * shadow * saturate(frame.towards_light.z));

    // Fresnel's share, averaged over the unseen slopes, by Bruneton's fit.
    let grazing = pow(saturate(1.0 - dot(normal, to_eye)), 5.0 * exp(-2.69 * deviation));
    let fresnel = 0.02 + 0.98 * grazing / (1.0 + 22.7 * pow(deviation, 1.5));
    var light = mix(water, reflection(normal, to_eye, deviation, uv), fresnel);
    // The moon is drawn far brighter than life, and its path must not be.
    let sheen = vec3f(0.55, 0.85, 1.1) * glitter(normal, to_eye, 0.05 + 2.0 * variance);
    let sparkle = mix(vec3f(glitter(normal, to_eye, variance + 0.001)), sheen, 0.22 * ease(0.0, 3.0, length(frame.wind))) * (1.0 - 0.75 * frame.darkness) * mix(1.0, clearness(frame.towards_light, 1e6), frame.mistiness);
    light += beam * shadow * sparkle / (1.0 + sparkle / 25.0);

    let white = 0.72 * ((1.4 + 0.7 * frame.overcast) * frame.ambient + beam * shadow * saturate(0.1 + dot(normal, frame.towards_light)) * (0.6 + 0.4 * foam));
    light = mix(mix(light, white, foam), vec3f(0.95, 0.06, 0.4) * (0.8 * brightest(white) + 0.04), route_band(in.rest, blur_m));
    return to_sheet(seen_from_eye(light, in.place), in.clip.xy);
}
