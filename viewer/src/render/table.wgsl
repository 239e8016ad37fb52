// A disc of water in a room. Its surface is the plane z = 0, and the table is `frame.table.y` below.
// Colours here are those of the print, as the room's picture has them. `finish.wgsl` goes before this.

// What water as deep as the disc takes from each colour, and what it gives back of its own.
const DYE = vec3f(2.6, 0.85, 0.3);
const AZURE = vec3f(0.0, 0.13, 0.33);

@vertex
fn waterline(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return project(vec3f(1.3 * frame.table.x * corner(index), 0.0));
}

@fragment
fn nothing() -> @location(0) vec4f {
    return vec4f(0.0);
}

// Beyond its edges the picture goes on as its own mirror image.
fn room(uv: vec2f) -> vec3f {
    let within = 1.0 - abs(2.0 * fract(0.25 + 0.5 * (uv - 0.5) * frame.table.zw) - 1.0);
    return textureSampleLevel(clear_sky_texture, clamped, within, 0.0).rgb;
}

fn room_at(place: vec3f) -> vec3f {
    let clip = project(place);
    return room(uv_of(clip.xy / max(clip.w, 0.1 * frame.table.x)));
}

// With no room: a pool of light on a grey cloth, ruled so that the water has something to bend.
fn plain(spot: vec2f, blur_m: f32) -> vec3f {
    let at = spot / frame.table.x;
    let to_rule = abs(fract(5.0 * at) - 0.5) / 5.0;
    let rule = saturate(1.0 - min(to_rule.x, to_rule.y) * frame.table.x / (1.5 * blur_m));
    return mix(vec3f(0.5, 0.49, 0.46) * (1.0 - 0.14 * rule), vec3f(0.03, 0.045, 0.07), ease(0.7, 3.2, length(at)));
}

// The land: how far inland and how high, in radii.
fn shore(place: vec2f) -> vec2f {
    return textureSampleLevel(ground_texture, clamped, 0.5 + 0.5 * place / frame.table.x, 0, 0.0).rg;
}

// A few slow waves of the disc's own size.
fn swell_slope(place: vec2f) -> vec2f {
    let at = place / frame.table.x;
    var slope = vec2f(0.0);
    for (var index = 0; index < 6; index++) {
        let way = normalize(normalize(frame.wind + 1e-4) + 1.6 * spiral(index, 6));
        slope += way * cos(dot(way, at) * 17.0 * pow(1.37, f32(index)) - TAU * frame.clock_s * (0.2 + 0.05 * f32(index)));
    }
    return 0.02 * slope;
}

// What the water does to the light on a spot of the table.
fn dappled(spot: vec2f, blur_m: f32) -> vec3f {
    let radius_m = frame.table.x;
    let entry = spot + frame.towards_light.xy * frame.table.y / frame.towards_light.z;
    let out = vec2f(length(entry), length(spot)) / radius_m;
    let through = max(ease(1.04, 0.94, out.x), ease(1.01, 0.99, out.y));
    let contact = 1.0 - 0.35 * exp(-22.0 * abs(out.y - 1.0));
    if through <= 0.0 {
        return vec3f(contact);
    }
    var light = 0.8 * mix(0.55, 1.0, cast_shadow(vec3f(entry, 0.1), 3.0));
    if HAS_CAUSTICS {
        let at = 11.0 * entry / radius_m;
        let sway = 0.2 * sin(TAU * frame.clock_s * vec2f(0.2, 0.17) + 1.3 * at.yx + 0.7 * at);
        let drift = 96.0 * frame.clock_s / 600.0;
        let one = noise(STILL, at + sway + drift, vec2f(4.0, 1.0), 11.0 * blur_m / radius_m).a;
        let other = noise(STILL, at - sway.yx - drift, vec2f(2.0, -5.0), 11.0 * blur_m / radius_m).a;
        // The wall is a lens too, and gathers a bright arc on the far side.
        let arc = exp(-square(28.0 * (out.x - 0.95))) * ease(0.98, 1.04, out.y);
        light *= 0.72 + 0.8 * (one + other) + 2.6 * one * other + 0.9 * arc;
    }
    return contact * mix(vec3f(1.0), light * exp(-0.4 * DYE), through);
}

// Where a ray meets the water's top or its side, and the spot of the table that it goes on to.
struct Dip {
    place: vec3f,
    normal: vec3f,
    spot: vec3f,
}

fn dip_at(place: vec3f, ray: vec3f, normal: vec3f) -> Dip {
    var inside = ray;
    if HAS_REFRACTION {
        inside = refract(ray, normal, 0.75);
    }
    return Dip(place, normal, place + inside * (frame.table.y + place.z) / max(-inside.z, 1e-3));
}

// What comes to the eye from there. `dapple` is the light on its spot.
fn water(dip: Dip, ray: vec3f, dapple: vec3f, blur_m: f32) -> vec3f {
    let place = dip.place;
    let normal = dip.normal;
    var under = plain(dip.spot.xy, blur_m);
    if HAS_ROOM {
        under = room_at(dip.spot);
    }
    let passed = exp(-DYE * (0.25 + 0.5 * min(distance(place, dip.spot) / frame.table.y, 3.0)));
    var light = passed * under * dapple + AZURE * (1.25 - passed.g);
    if HAS_REFLECTION {
        let bounced = reflect(ray, normal);
        // The camera does not see the ceiling, so the room's far side stands in for it.
        var seen = mix(vec3f(0.2, 0.24, 0.3), vec3f(0.8), ease(0.75, 0.45, bounced.z));
        if HAS_ROOM {
            seen = room_at(place + frame.table.x * bounced * vec3f(1.2, 1.2, 0.6));
        }
        // Far more than water gives at these angles, or it would not be noticed.
        light = mix(light, seen, 0.06 + 0.8 * pow(1.0 - saturate(dot(-ray, normal)), 4.0));
        light += 1.5 * pow(saturate(dot(bounced, frame.towards_light)), 500.0);
    }
    return light;
}

fn land(place: vec2f, inland: f32) -> vec3f {
    let step_m = frame.table.x / 64.0;
    let height = shore(place).y;
    let slope = 64.0 * (vec2f(shore(place + vec2f(step_m, 0.0)).y, shore(place + vec2f(0.0, step_m)).y) - height);
    let colour = mix(vec3f(0.66, 0.58, 0.4), vec3f(0.26, 0.35, 0.16), ease(0.004, 0.035, inland));
    return colour * (0.35 + 0.8 * saturate(dot(normalize(vec3f(-2.0 * slope, 1.0)), frame.towards_light)));
}

fn top_slope(place: vec2f, wake: vec4f, across: vec2f, up: vec2f, blur_m: f32) -> vec2f {
    let step_m = max(0.5, 1.2 * blur_m);
    let east = wakes(place + vec2f(step_m, 0.0));
    let north = wakes(place + vec2f(0.0, step_m));
    let slope = swell_slope(place) + 2.0 * (vec2f(east.r - east.g, north.r - north.g) - wake.r + wake.g) / step_m;
    return slope + 0.35 * ripples(0.25 * place, 0.25 * across, 0.25 * up, 1.0, 0.0, 1.0).slope;
}

// Lays keels, foam, shadows and land over the water's own light.
fn top(dip: Dip, bare: vec3f, wake: vec4f, uv: vec2f, blur_m: f32) -> vec3f {
    let place = dip.place.xy;
    var light = bare * (1.0 + dot(dip.normal.xy / dip.normal.z, frame.towards_light.xy));
    let keel = textureSampleLevel(below_sheet, clamped, uv, 0.0);
    light = mix(light, toned(unpack(keel.rgb / max(keel.a, 0.01))), keel.a);
    let lace = noise(FOAM, place, vec2f(1.0, 0.0), blur_m).b;
    light = mix(light, vec3f(0.85), saturate(wake.b * (2.6 * lace + wake.b - 0.9) + 0.08 * wake.a));
    light *= mix(0.7, 1.0, cast_shadow(vec3f(place, 0.2), 2.0));
    let inland = shore(place).x;
    if inland > -0.01 {
        light = mix(light, land(place, inland), saturate(0.5 + inland * frame.table.x / blur_m));
    }
    return light;
}

@fragment
fn table(in: FullscreenVertex) -> @location(0) vec4f {
    let radius_m = frame.table.x;
    let ray = ray_through(in.uv);
    let down = max(-ray.z, 1e-3);
    let on_top = frame.eye.xy + ray.xy * frame.eye.z / down;
    let on_table = frame.eye.xy + ray.xy * (frame.eye.z + frame.table.y) / down;
    let across = dpdx(on_top);
    let up = dpdy(on_top);
    let blur_m = sqrt(length(across) * length(up));

    // In pixels: how far outside the top this is, and outside the whole. The ray is in the disc's
    // height from one plane to the other, so it meets the disc if it passes near enough meanwhile.
    let between = on_table - on_top;
    let nearest = length(on_top + between * saturate(-dot(on_top, between) / max(dot(between, between), 1e-6)));
    let reach = vec2f(length(on_top), nearest);
    let outside = (reach - radius_m) / max(fwidth(reach), vec2f(1e-5));
    let cover = saturate(0.5 - outside) * f32(ray.z < -1e-3);

    // A pixel is of the top, the side or the table alone, so each effect is worked out once.
    let is_top = cover.x > 0.5 * cover.y;
    var dip: Dip;
    var wake: vec4f;
    if is_top {
        wake = wakes(on_top);
        dip = dip_at(vec3f(on_top, 0.0), ray, normalize(vec3f(-top_slope(on_top, wake, across, up, blur_m), 1.0)));
    } else if cover.y > 0.0 {
        let way = normalize(between + 1e-6);
        let along = -dot(on_top, way);
        let entry = saturate((along - sqrt(max(square(radius_m) - dot(on_top, on_top) + square(along), 0.0))) / length(between + 1e-6));
        let place = vec3f(on_top + between * entry, -frame.table.y * entry - 1e-3);
        dip = dip_at(place, ray, normalize(vec3f(place.xy / radius_m + 0.5 * swell_slope(place.xy + 2.0 * place.z), 0.0)));
    }
    let dapple = dappled(select(on_table, dip.spot.xy, cover.y > 0.5), blur_m);

    var light = dapple * plain(on_table, blur_m);
    if HAS_ROOM {
        light = dapple * room(in.uv);
    }
    if cover.y > 0.0 {
        var disc = water(dip, ray, dapple, blur_m);
        if is_top {
            disc = top(dip, disc, wake, in.uv, blur_m);
        } else {
            let sunk = -dip.place.z / frame.table.y;
            let earth = vec3f(0.3, 0.21, 0.12) * (1.0 - 0.5 * sunk + 0.3 * dot(dip.normal, frame.towards_light));
            disc = mix(disc, earth, ease(-0.004, 0.004, shore(dip.place.xy).x + 0.06 * square(sunk)));
        }
        light = mix(light, disc, cover.y);
    }
    light = mix(light, vec3f(0.75, 0.88, 0.95), 0.55 * saturate(1.2 - abs(outside.x + 0.5)) * f32(ray.z < -1e-3));

    let boats = textureSampleLevel(scene_sheet, clamped, in.uv, 0.0);
    return mix(printed(saturate(light), in.clip.xy), printed(toned(unpack(boats.rgb / max(boats.a, 0.01))), in.clip.xy), boats.a);
}
