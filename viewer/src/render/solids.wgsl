// Boats, buoys and rocks. `builder.rs` says what a vertex holds.

const HULL = 1u;
const PAINTED = 2u;
const TEAK = 3u;
const CLOTH = 4u;
const PICTURED = 5u;
const STONE = 6u;

const MAIN = 1u;
const JIB = 2u;
const KITE = 3u;
const BOOM = 4u;
const STOWED = 5u;
const CREW = 6u;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec4f,
    @location(3) swing: vec4f,
    @location(4) colour: vec4f,
    @location(5) kind: vec4u,
}

struct Instance {
    @location(6) x: vec4f,
    @location(7) y: vec4f,
    @location(8) z: vec4f,
    // The boom's angle, the belly, the hoist and the spinnaker's hoist.
    @location(9) trim: vec4f,
    @location(10) paint: vec4f,
    @location(11) sailcloth: vec4f,
    @location(12) number: vec3u,
    @location(13) water: vec3f,
}

struct Solid {
    @builtin(position) clip: vec4f,
    // Then its height above the water.
    @location(0) place: vec4f,
    @location(1) normal: vec3f,
    @location(2) own: vec3f,
    @location(3) uv: vec4f,
    // Linear, and then the gloss.
    @location(4) colour: vec4f,
    @location(5) @interpolate(flat, either) kind: vec3u,
    @location(6) @interpolate(flat, either) number: vec3u,
}

struct Posed {
    position: vec3f,
    normal: vec3f,
}

// Swings what is hinged to port by an angle, about its hinge.
fn swung(in: Vertex, angle: f32, camber_m: f32, camber_slope: f32) -> Posed {
    let turn = mat2x2f(cos(angle), -sin(angle), sin(angle), cos(angle));
    let hinge = vec2f(in.position.x + in.swing.x, 0.0);
    let place = hinge + turn * (in.position.xy - hinge + vec2f(0.0, camber_m));
    return Posed(vec3f(place, in.position.z), vec3f(turn * (in.normal.xy + vec2f(camber_slope, 0.0)), in.normal.z));
}

fn sail(in: Vertex, trim: vec4f) -> Posed {
    let aft = in.uv.x;
    let up = in.uv.y;
    let belly = trim.y;
    // Its angle, its twist, its depth and its hoist.
    var cut = vec4f(trim.x, 0.26, 0.11 * saturate(0.3 + 5.0 * up), trim.z);
    if in.kind.y == JIB {
        cut = vec4f(0.55 * trim.x + 0.14 * belly, 0.3, 0.13 + 0.1 * abs(trim.x), trim.z * (1.0 - trim.w));
    } else if in.kind.y == KITE {
        cut = vec4f(0.35 * trim.x + 0.25 * belly, 0.55, 0.33, trim.w);
    }
    // Deepest a third of the way back. An empty sail flogs.
    let curve = 2.6 * aft * (1.0 - aft) * (2.0 - aft);
    let flog = (0.04 + 1.0 - abs(belly)) * 0.05 * sin(TAU * (2.5 * frame.clock_s - 1.6 * aft - 2.0 * up)) * saturate(0.3 * length(frame.wind));
    let slope = cut.z * belly * 2.6 * (2.0 - 6.0 * aft + 3.0 * aft * aft);
    var posed = swung(in, cut.x + cut.y * belly * up, in.swing.y * (cut.z * belly * curve + flog * aft), slope + 6.0 * flog);
    posed.normal.z += belly * (up - 0.35) * 2.0 * cut.z;
    posed.position = mix(vec3f(in.swing.z, 0.0, in.swing.w), posed.position, cut.w);
    return posed;
}

fn pose(in: Vertex, trim: vec4f) -> Posed {
    let part = in.kind.y;
    if part == MAIN || part == JIB || part == KITE {
        return sail(in, trim);
    }
    if part == BOOM || part == STOWED {
        var posed = swung(in, trim.x, 0.0, 0.0);
        let shown = select(1.0, f32(trim.z < 0.4), part == STOWED);
        posed.position = mix(vec3f(in.swing.z, 0.0, in.swing.w), posed.position, shown);
        return posed;
    }
    if part == CREW {
        let side = select(-1.0, 1.0, trim.y < 0.0);
        let across = side * (in.position.y - in.swing.x) - trim.y * in.swing.x;
        return Posed(vec3f(in.position.x, across, in.position.z), in.normal * vec3f(1.0, side, 1.0));
    }
    return Posed(in.position, in.normal);
}

fn linear(colour: vec3f) -> vec3f {
    return pow(colour, vec3f(2.2));
}

fn placed(in: Vertex, boat: Instance) -> Solid {
    var posed = pose(in, boat.trim);
    posed.position *= select(1.0, boat.paint.a, in.kind.y == CREW);
    let rows = mat3x4f(boat.x, boat.y, boat.z);
    let place = vec4f(posed.position, 1.0) * rows;
    let above_m = place.z - boat.water.z - dot(boat.water.xy, place.xy - vec2f(boat.x.w, boat.y.w));

    var colour = linear(in.colour.rgb);
    if in.kind.x == HULL || in.kind.x == PAINTED || in.kind.x == STONE || in.kind.y == KITE {
        colour *= linear(boat.paint.rgb);
    } else if in.kind.x == CLOTH {
        colour *= linear(boat.sailcloth.rgb);
    }
    var clip = project(place);
    if IN_SHADOW {
        clip = frame.shadow_from_world * vec4f(place, 1.0);
    } else if IN_MIRROR {
        clip = project(place - 2.0 * above_m * UP);
    } else if IN_BELOW {
        // Refraction makes the water look shallower than it is.
        clip = project(place - 0.35 * min(above_m, 0.0) * UP);
    }
    let normal = vec4f(posed.normal, 0.0) * rows;
    return Solid(clip, vec4f(place, above_m), normal, in.position, in.uv, vec4f(colour, in.colour.a), in.kind.xyz, boat.number);
}

@vertex
fn vertex(in: Vertex, boat: Instance) -> Solid {
    return placed(in, boat);
}

// 1 on lines of that width at each whole number, and their mean where a pixel spans too much.
fn lines(value: f32, width: f32, blur: f32) -> f32 {
    let sharp = saturate((0.5 * width - abs(fract(value + 0.5) - 0.5)) / max(blur, 1e-4) + 0.5) * min(width / max(blur, 1e-4), 1.0);
    return mix(sharp, width, saturate(2.0 * blur));
}

// The starboard side's is the higher, as the racing rules have it.
fn sail_number(in: Solid, is_port: bool, blur: f32) -> f32 {
    let count = f32(in.number.z);
    let size = min(7.5 / max(count, 1.0), 1.3);
    let at = vec2f(select(-in.uv.z, in.uv.z, is_port) / (0.66 * size) + 0.5 * count, select(1.3, -0.1, is_port) - in.uv.w / size);
    if any(at < vec2f(0.0)) || any(at >= vec2f(count, 1.0)) {
        return 0.0;
    }
    let place = u32(at.x);
    let letter = (select(in.number.x, in.number.y, place > 4u) >> (6u * (place % 5u))) & 63u;
    let uv = (vec2f(f32(letter % 8u), f32(letter / 8u)) + vec2f(0.17 + 0.66 * fract(at.x), at.y)) / 8.0;
    return textureSampleLevel(picture_texture, tiling, uv, 0, clamp(log2(64.0 * blur / size), 0.0, 4.5)).r;
}

fn cloth(in: Solid, is_port: bool, blur: vec4f) -> vec3f {
    let aft = in.uv.x;
    let up = in.uv.y;
    if in.kind.y == KITE {
        return mix(in.colour.rgb, vec3f(0.85), lines(2.2 * up + 0.5 * aft + 0.6, 0.2, 3.0 * blur.y));
    }
    let seams = lines(13.0 * up + 0.8 * aft, 0.03, 13.0 * blur.y);
    let battens = lines(5.0 * up, 0.016, 5.0 * blur.y) * f32(aft > 0.55 && in.kind.y == MAIN);
    let patches = f32(min(up, 1.0 - up) < 0.07 - 0.2 * min(aft, 1.0 - aft) || aft > 0.985);
    var colour = in.colour.rgb * (1.0 - 0.14 * seams - 0.3 * battens - 0.12 * patches);
    if in.kind.y == MAIN {
        let ink = select(vec3f(0.8), vec3f(0.012, 0.025, 0.11), dot(in.colour.rgb, LUMINANCE) > 0.25);
        colour = mix(colour, ink, max(sail_number(in, is_port, blur.w), 0.1 * sail_number(in, !is_port, blur.w)));
    }
    return colour;
}

fn surface_colour(in: Solid, is_port: bool) -> vec3f {
    let blur = fwidth(in.uv);
    let blur_m = fwidth(in.own);
    let finish = in.kind.x;
    if finish == HULL {
        let boot = select(vec3f(0.8), vec3f(0.01, 0.025, 0.1), dot(in.colour.rgb, LUMINANCE) > 0.4);
        let above = saturate((in.own.z - vec2f(0.05, 0.14)) / max(blur_m.z, 1e-4) + 0.5);
        return mix(vec3f(0.16, 0.05, 0.04), mix(boot, in.colour.rgb, above.y), above.x);
    }
    if finish == TEAK {
        let plank = random(vec2u(u32(in.own.y * 14.0 + 100.0), 1u)).x - 0.5;
        return in.colour.rgb * (1.0 + 0.2 * plank * saturate(1.0 - 14.0 * blur_m.y)) * (1.0 - 0.7 * lines(14.0 * in.own.y, 0.12, 14.0 * blur_m.y));
    }
    if finish == CLOTH {
        return cloth(in, is_port, blur);
    }
    if finish == PICTURED {
        let level = log2(max(512.0 * max(blur.x, blur.y), 1.0));
        return in.colour.rgb * linear(textureSampleLevel(picture_texture, tiling, in.uv.xy, in.kind.z, level).rgb);
    }
    if finish == STONE {
        let grain = noise(STILL, in.place.xy + vec2f(0.9, -0.4) * in.place.z, vec2f(5.0, 2.0), length(blur_m));
        return in.colour.rgb * (0.45 + 0.5 * grain.g + 0.3 * grain.b) * mix(0.35, 1.0, ease(0.25, 0.6, in.place.z));
    }
    return in.colour.rgb;
}

@fragment
fn fragment(in: Solid) -> @location(0) vec4f {
    let place = in.place.xyz;
    let eye = frame.eye - select(0.0, 2.0, IN_MIRROR) * (frame.eye.z - place.z + in.place.w) * UP;
    let to_eye = normalize(eye - place);
    // Every surface has two sides, and this is the one that is seen.
    var flat = normalize(cross(dpdx(place), dpdy(place)));
    flat *= select(-1.0, 1.0, dot(flat, to_eye) > 0.0);
    let is_front = dot(in.normal, flat) > 0.0;
    let smoothed = normalize(select(-in.normal, in.normal, is_front) + 1e-3 * flat);
    var normal = smoothed;
    if in.kind.x == STONE {
        // Rocks have a little gloss, and facets. Leaves have neither.
        let bumps = noise(STILL, place.xy + vec2f(0.9, -0.4) * place.z, vec2f(2.0, 3.0), frame.pixel * distance(place, frame.eye)).rgb - 0.5;
        normal = normalize(select(smoothed + 1.4 * bumps + 0.4 * UP, smoothed + flat + 0.8 * bumps, in.colour.a > 0.0));
    }
    if in.kind.x == CLOTH && QUALITY > 0 {
        // Creases fan out from the clew, and each panel has a slight belly of its own.
        let from_clew = vec2f(1.03 - in.uv.x, 2.5 * in.uv.y + 0.03);
        let crease = textureSampleLevel(noise_texture, tiling, vec2f(0.4 * atan2(from_clew.y, from_clew.x), 0.05 * length(from_clew)), 1.5).g;
        normal = normalize(normal + UP * ((crease - 0.5) * (0.05 + 0.25 * exp(-1.5 * length(from_clew))) + 0.025 * sin(TAU * (13.0 * in.uv.y + 0.8 * in.uv.x))));
    }
    let colour = surface_colour(in, is_front);
    if (IN_MIRROR && in.place.w < -0.05) || (IN_BELOW && in.place.w > 0.25) {
        discard;
    }

    let facing = dot(normal, frame.towards_light);
    let clear_of_itself = place + frame.shadow_texel_m * (2.0 * sign(facing) * normal + 1.5 * frame.towards_light);
    let beam = frame.beam * frame.over_hills * cloud_shadow(place) * cast_shadow(clear_of_itself, 1.3);
    var light = skylight(normal) + beam * saturate(facing);
    if in.kind.x == CLOTH {
        // Some light comes through a sail, and some bounces between the sails and off the deck.
        light = 0.85 * light + 0.42 * (beam * saturate(-facing) * sqrt(in.colour.rgb) + 0.55 * skylight(-normal)) + 0.02 * frame.beam;
    } else {
        light += 0.05 * frame.beam;
    }
    if IN_BELOW || (IS_SUBMERGED && in.place.w < 0.2) {
        let depth_m = max(-in.place.w, 0.0);
        let lit = colour * (0.9 * light + 2.0 * murk(normal) + 0.1 * daylight()) * exp(-ABSORPTION * depth_m);
        if IS_SUBMERGED {
            return to_sheet(seen_from_eye(lit, place), in.clip.xy);
        }
        let path_m = depth_m / max(to_eye.z, 0.45);
        return vec4f(pack(lit * exp(-ABSORPTION * path_m)), 1.0) * exp(-0.4 * path_m);
    }

    let gloss = in.colour.a;
    let sharpness = exp2(2.0 + 8.0 * gloss);
    let highlight = 0.04 * gloss * (sharpness + 2.0) / 8.0 * pow(saturate(dot(normal, normalize(to_eye + frame.towards_light))), sharpness);
    let ray = reflect(-to_eye, normal);
    let mirrored = mix(frame.water_colour * daylight() + 0.3 * frame.ambient, dome(ray), ease(-0.15, 0.05, ray.z));
    let fresnel = gloss * gloss * (0.07 + 0.7 * pow(1.0 - saturate(dot(normal, to_eye)), 4.0));
    return to_sheet(seen_from_eye(mix(colour * light, mirrored, fresnel) + beam * highlight * saturate(4.0 * facing), place), in.clip.xy);
}

struct Wire {
    @builtin(position) clip: vec4f,
    // Packed, and then its opacity.
    @location(0) colour: vec4f,
}

// A ribbon that faces the eye. It is never thinner than a pixel, and is faint where it should be.
@vertex
fn wire_vertex(in: Vertex, boat: Instance) -> Wire {
    let solid = placed(in, boat);
    let place = solid.place.xyz;
    let half_m = max(in.uv.y, 0.55 * frame.pixel * distance(place, frame.eye));
    let aside = normalize(cross(solid.normal, place - frame.eye)) * in.uv.x * half_m;
    let light = solid.colour.rgb * (0.8 * frame.ambient + 0.4 * frame.beam);
    return Wire(project(place + aside), vec4f(pack(seen_from_eye(light, place)), min(1.3 * in.uv.y / half_m, 1.0)));
}

@fragment
fn wire_fragment(in: Wire) -> @location(0) vec4f {
    return vec4f(in.colour.rgb, 1.0) * in.colour.a;
}
