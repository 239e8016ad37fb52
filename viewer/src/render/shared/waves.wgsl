// The sea's Gerstner waves and its ripples. `water.rs` works out the same heights.

struct Waves {
    moved: vec3f,
    slope: vec2f,
    // How much the water is crowded together: above 0 at a crest.
    squeeze: f32,
    // That in standard deviations, now and at three earlier times.
    folds: vec4f,
    // The variances of the slope and of the folds in what was too fine to be included.
    lost: vec2f,
}

// The shortest wave that the mesh can show here.
fn shortest_wave(rest: vec2f) -> f32 {
    return frame.coarseness * max(distance(vec3f(rest, 0.0), frame.eye), 5.0);
}

fn exposure(inland_m: f32) -> f32 {
    return mix(0.05, 1.0, ease(0.0, frame.lee_m, -inland_m));
}

// Leaves out what is shorter than `shortest_m`, or too short for a pixel whose sides are `across` and `up`.
fn waves(rest: vec2f, shortest_m: f32, across: vec2f, up: vec2f) -> Waves {
    var sum = Waves();
    for (var index = 0u; index < frame.wave_count; index++) {
        let wave = frame.waves[3u * index];
        let wavenumber = length(wave.xy);
        let per_pixel = abs(dot(wave.xy, across)) + abs(dot(wave.xy, up));
        let share = saturate(2.0 - max(shortest_m * wavenumber / PI, 0.75 * per_pixel));
        let phase = wave.w + dot(wave.xy, rest);
        let turn = share * vec2f(cos(phase), sin(phase));
        let folding = frame.waves[3u * index + 1u];
        sum.moved += wave.z * vec3f(-CHOP * turn.y * wave.xy / wavenumber, turn.x);
        sum.slope -= wave.z * turn.y * wave.xy;
        sum.squeeze += wave.z * turn.x * wavenumber;
        sum.folds += turn.x * folding + turn.y * frame.waves[3u * index + 2u];
        sum.lost += 0.5 * (1.0 - share * share) * vec2f(square(wave.z * wavenumber), square(folding.x));
    }
    return sum;
}

struct Ripples {
    slope: vec2f,
    // The variance of the slope that is too fine for the pixel.
    lost: f32,
    // In standard deviations: the steep fronts of those that stand in for the sea's own waves.
    fold: f32,
}

// `ruffle` scales them. Waves shorter than `missing_m` are not otherwise drawn, and are stood in for.
fn ripples(rest: vec2f, across: vec2f, up: vec2f, ruffle: f32, missing_m: f32, open: f32) -> Ripples {
    var sum = Ripples();
    // Ripples seen from low down are far wider than they are tall. Two looks along the pixel's length
    // keep more of them than a mipmap of that length would.
    let sides = vec2f(length(across), length(up));
    let long = select(up, across, sides.x > sides.y);
    let blur_m = max(min(sides.x, sides.y), max(sides.x, sides.y) / select(3.5, 2.0, QUALITY == 0));
    for (var index = 0u; index < frame.ripple_count; index++) {
        let place = frame.ripples[2u * index];
        let state = frame.ripples[2u * index + 1u];
        let standing_in = state.z * open * open * ease(0.25 * state.w, 1.6 * state.w, missing_m);
        let variance = state.y * ruffle * ruffle + standing_in;
        let level = log2(max(256.0 * blur_m * length(place.xy), 1.0));
        sum.lost += variance * saturate((level - 0.3) / 4.2);
        if level < 5.0 && variance > 1e-6 {
            let to_tile = mat2x2f(place.x, -place.y, place.y, place.x);
            let uv = to_tile * rest + place.zw;
            let reach = select(0.22, 0.0, QUALITY == 0) * (to_tile * long);
            var both = textureSampleLevel(ripple_texture, tiling, uv + reach, u32(state.x), level);
            if QUALITY > 0 {
                both = 0.5 * (both + textureSampleLevel(ripple_texture, tiling, uv - reach, u32(state.x), level));
            }
            let slope = (mix(both.xy, both.zw, fract(state.x)) - 128.0 / 255.0) * 8.0 * ease(5.0, 4.0, level);
            sum.slope += sqrt(variance) * slope * to_tile / length(place.xy);
            sum.fold -= slope.x * sqrt(standing_in / (state.z + 1e-6));
        }
    }
    return sum;
}

// How much the wakes raise the water, how much they lower it, their foam, and their churn.
fn wakes(rest: vec2f) -> vec4f {
    return textureSampleLevel(wake_sheet, clamped, uv_of(from_above(rest, frame.wake_focus_m)), 0.0);
}

// How bright the waves' lenses make the beam at that depth, about a mean of 1.
fn caustics(place: vec2f, depth_m: f32, blur_m: f32) -> f32 {
    let sway = 0.22 * sin(TAU * frame.clock_s * vec2f(0.2, 0.17) + 1.3 * place.yx + 0.7 * place);
    let blur = blur_m + 0.004 * depth_m;
    let one = noise(STILL, place + sway + 96.0 * frame.clock_s / 600.0, vec2f(7.0, 2.0), blur).a;
    let other = noise(STILL, place - sway.yx - 96.0 * frame.clock_s / 600.0, vec2f(3.0, -9.0), blur).a;
    return 1.0 + (2.2 * (one + other) + 5.0 * one * other - 1.25) * ease(0.0, 0.7, depth_m) * exp(-depth_m / 10.0) * mix(0.5, 0.22, ease(3.0, 10.0, length(frame.wind)));
}
