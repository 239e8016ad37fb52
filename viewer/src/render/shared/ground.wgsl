// The land and the sea bed, and the clipmap that they share with the sea. See `lattice.rs`.

const OPEN_SEA = vec4f(-70.0, -6000.0, 0.0, 0.0);
const SAND = vec3f(0.56, 0.47, 0.33);

struct Patch {
    @location(0) vertex: vec2f,
    // Its corner, the size of its cells, and its ring's reach.
    @location(1) place: vec4f,
    @location(2) parity: vec2f,
}

fn lattice_vertex(part: Patch) -> vec2f {
    let pinned = part.place.xy + part.vertex * part.place.z;
    let from_eye = abs(pinned - frame.eye.xy * frame.plat_scale);
    let outwards = max(max(from_eye.x, from_eye.y), abs(frame.eye.z)) / part.place.w;
    let slid = saturate((outwards - 0.6) / 0.3) * 2.0 * fract(0.5 * (part.vertex + part.parity));
    return (pinned - slid * part.place.z) / frame.plat_scale;
}

fn ground_level(place: vec2f, level: u32) -> vec4f {
    if level > 7u {
        return OPEN_SEA;
    }
    let uv = frame.levels[level].xy + frame.levels[level].z * place * frame.plat_scale;
    return textureSampleLevel(ground_texture, clamped, uv, level, 0.0);
}

// Height, distance inland, and slope. Each level fades into the next before its reach of 96 points.
fn surveyed(place: vec2f) -> vec4f {
    let from_eye = abs((place - frame.eye.xy) * frame.plat_scale);
    let level = max(log2(max(max(from_eye.x, from_eye.y), 1.0) / (48.0 * 3.0)), f32(frame.first_level));
    let finer = ground_level(place, u32(level));
    let share = saturate((fract(level) - 0.55) / 0.4);
    if share <= 0.0 {
        return finer;
    }
    return mix(finer, ground_level(place, u32(level) + 1u), share);
}

fn clearing_focus_m() -> f32 {
    return 9.0 * frame.wake_focus_m;
}

fn openness(place: vec2f) -> f32 {
    return textureSampleLevel(clearing_sheet, clamped, uv_of(from_above(place, clearing_focus_m())), 0.0).r;
}

// As in `water.rs`.
fn cleared(ground: vec4f, place: vec2f) -> vec4f {
    let open = max(openness(place), 1e-4);
    let most_m = 45.0 * (1.0 - open) / open - 4.0;
    return select(ground, vec4f(most_m, min(ground.y, 22.0 * most_m), 0.0, 0.0), most_m < ground.x);
}

// Sand, with weed and rock further out and where it is steep.
fn bed_colour(place: vec2f, depth_m: f32, steepness: f32, blur_m: f32) -> vec3f {
    let patches = 0.75 * noise(HILLS, place, vec2f(6.0, 5.0), blur_m).g + 0.25 * noise(STILL, place, vec2f(1.0, 0.0), blur_m).g;
    let grain = noise(STILL, place, vec2f(11.0, 5.0), blur_m).g;
    let weedy = ease(0.0, 0.1, patches + 0.12 * grain + 0.35 * ease(1.2, 7.0, depth_m) + 2.5 * min(steepness, 0.12) - 1.12);
    return mix(SAND * (0.9 + 0.2 * grain), vec3f(0.05, 0.075, 0.04) * (0.6 + grain), weedy);
}
