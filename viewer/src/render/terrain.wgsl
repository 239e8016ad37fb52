// The land, the sea bed as a diver sees it, and the clearings round boats.

struct Ground {
    @builtin(position) clip: vec4f,
    // Its height is above the sea there, which has curved away.
    @location(0) place: vec3f,
    @location(1) shadow: f32,
}

// Looks for hills between here and the sun.
fn hill_shadow(place: vec3f) -> f32 {
    var lit = 1.0;
    var reach_m = 20.0 + 0.02 * distance(place, frame.eye);
    for (var index = 0; index < 2 * QUALITY + 1; index++) {
        let along = place + reach_m * frame.towards_light;
        lit = min(lit, ease(-0.05, 0.03, (along.z - cleared(surveyed(along.xy), along.xy).x) / reach_m));
        reach_m *= select(4.0, 2.6, QUALITY == 2);
    }
    return lit;
}

@vertex
fn vertex(part: Patch) -> Ground {
    let spot = lattice_vertex(part);
    let place = vec3f(spot, cleared(surveyed(spot), spot).x);
    let drawn = vec3f(spot, select(place.z, -place.z, IN_MIRROR) - fall(spot));
    return Ground(project(drawn), place, cloud_shadow(place) * select(hill_shadow(place), 1.0, IS_SUBMERGED));
}

fn land_colour(place: vec3f, inland_m: f32, steepness: f32, blur_m: f32) -> vec3f {
    let region = noise(HILLS, place.xy, vec2f(1.0, 0.0), blur_m).g;
    let woods = noise(HILLS, place.xy, vec2f(5.0, 3.0), blur_m);
    let bushes = noise(STILL, place.xy, vec2f(1.0, 0.0), blur_m);
    let grain = noise(STILL, place.xy, vec2f(5.0, 3.0), blur_m).g;
    let tufts = noise(STILL, place.xy, vec2f(2.0, -7.0), blur_m).b;

    let green = saturate(frame.lushness + 0.9 * (woods.r - 0.55));
    let open = mix(vec3f(0.23, 0.18, 0.1), vec3f(0.085, 0.125, 0.04), green) * (0.65 + 0.25 * grain + 0.25 * tufts + 0.25 * bushes.g);
    // Woods keep to the slopes, and thin out into single bushes.
    let cover = 0.35 * region + 0.35 * woods.g + 0.3 * frame.lushness + 0.7 * min(steepness, 0.35) + 0.4 * bushes.r + 0.14 * grain + 0.1 * tufts;
    var colour = mix(open, vec3f(0.028, 0.047, 0.02) * (0.5 + 0.5 * bushes.g + 0.6 * tufts), ease(0.72, 1.0, cover));

    let rock = vec3f(0.22, 0.205, 0.175) * (0.6 + 0.4 * grain + 0.3 * bushes.b) * (0.9 + 0.1 * sin(2.0 * place.z + 6.0 * bushes.g) * saturate(1.5 - blur_m));
    let is_rocky = ease(0.09, 0.2, steepness);
    let bare_m = mix(34.0, 16.0, is_rocky) * (0.75 + 0.4 * bushes.g + 0.1 * grain);
    colour = mix(colour, rock, ease(0.5, 0.8, steepness + 0.3 * (bushes.g - 0.5)));
    colour = mix(colour, mix(SAND * (0.97 + 0.06 * grain), rock, is_rocky), ease(1.15 * bare_m + blur_m, 0.85 * bare_m, inland_m));
    colour = mix(colour, vec3f(0.85), ease(0.0, 150.0, place.z - frame.snowline_m + 300.0 * (woods.g - 0.5)) * ease(1.0, 0.6, steepness));
    // Wet where the waves reach.
    return colour * mix(0.62, 1.0, ease(0.1, 0.3, place.z / (1.0 + frame.wave_height_m) + 0.1 * grain));
}

@fragment
fn fragment(in: Ground) -> @location(0) vec4f {
    let blur_m = sqrt(length(dpdx(in.place)) * length(dpdy(in.place)) + 1e-8);
    let ground = cleared(surveyed(in.place.xy), in.place.xy);
    let steepness = length(ground.zw);
    let place = in.place - UP * fall(in.place.xy);
    if IS_SUBMERGED {
        let depth_m = max(-in.place.z, 0.0);
        let beam = frame.beam * saturate(frame.towards_light.z) * in.shadow * cast_shadow(place, 3.0);
        let lit = (frame.ambient + beam * caustics(place.xy, depth_m, blur_m)) * exp(-ABSORPTION * depth_m);
        return to_sheet(seen_from_eye(bed_colour(place.xy, depth_m, steepness, blur_m) * lit, place), in.clip.xy);
    }
    if IN_MIRROR && in.place.z < 0.0 {
        discard;
    }
    // Gullies and clumps that are finer than the survey.
    let rough = noise(HILLS, place.xy, vec2f(7.0, -2.0), blur_m).gb + noise(STILL, place.xy, vec2f(1.0, 1.0), blur_m).gb - 1.0;
    let normal = normalize(vec3f(rough * min(0.05 + 1.5 * steepness, 0.6) - ground.zw, 1.0));
    let light = frame.beam * in.shadow * saturate(dot(normal, frame.towards_light)) + frame.ambient * (0.5 + 0.5 * normal.z);
    let colour = land_colour(in.place, ground.y, steepness, blur_m);
    return to_sheet(seen_from_eye(colour * light, place), in.clip.xy);
}

struct Clearing {
    @builtin(position) clip: vec4f,
    @location(0) on_sheet: vec2f,
    // Its middle, and its radius.
    @location(1) disc: vec4f,
}

@vertex
fn clearing_vertex(@builtin(vertex_index) index: u32, @location(0) disc: vec4f) -> Clearing {
    // The texture is most stretched on the side that is nearest to the origin.
    let reach = 9.0 * disc.z / (clearing_focus_m() + max(length(disc.xy) - 9.0 * disc.z, 0.0));
    let on_sheet = from_above(disc.xy, clearing_focus_m()) + corner(index) * reach;
    return Clearing(vec4f(on_sheet, 0.0, 1.0), on_sheet, disc);
}

@fragment
fn clearing_fragment(in: Clearing) -> @location(0) vec4f {
    let place = in.on_sheet * clearing_focus_m() / max(1.0 - length(in.on_sheet), 1e-3);
    return vec4f(saturate((9.0 - distance(place, in.disc.xy) / in.disc.z) / 8.0));
}
