// The parts and the rig of `sloop.rs`.
const HULL = 0u;
const DECK = 1u;
const CABIN = 2u;
const BOOM = 4u;
const MAINSAIL = 5u;
const JIB = 6u;
const GOOSENECK = vec3f(0.7, 0.0, 2.45);
const STEMHEAD = vec3f(4.95, 0.0, 1.3);
const HOUNDS = vec3f(0.7, 0.0, 13.2);

const WHITE = vec3f(0.85, 0.85, 0.83);
const TEAK = vec3f(0.42, 0.27, 0.14);
const GLASS = vec3f(0.015, 0.02, 0.03);
const ALLOY = vec3f(0.42, 0.44, 0.46);
const CLOTH = vec3f(0.86, 0.84, 0.78);
// Boats are never lit less than this: they are what the picture is for.
const NIGHT_LIGHT = vec3f(0.15, 0.18, 0.25);

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) part: u32,
}

struct Boat {
    @location(4) row_x: vec4f,
    @location(5) row_y: vec4f,
    @location(6) row_z: vec4f,
    @location(7) paint: vec4f,
    // The boom's angle, the belly and the hoist.
    @location(8) trim: vec3f,
}

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    @location(2) on_boat: vec3f,
    @location(3) uv: vec2f,
    @location(4) paint: vec3f,
    @location(5) @interpolate(flat, either) part: u32,
}

// Rodrigues' rotation.
fn turned(v: vec3f, axis: vec3f, angle: f32) -> vec3f {
    return mix(dot(axis, v) * axis, v, cos(angle)) + sin(angle) * cross(axis, v);
}

@vertex
fn vertex(in: Vertex, boat: Boat) -> Surface {
    var position = in.position;
    var normal = in.normal;
    if in.part >= BOOM {
        let is_jib = in.part == JIB;
        let pivot = select(GOOSENECK, STEMHEAD, is_jib);
        let axis = select(vec3f(0.0, 0.0, 1.0), normalize(HOUNDS - STEMHEAD), is_jib);
        let angle = -select(boat.trim.x, 0.6 * boat.trim.x + 0.16 * boat.trim.y, is_jib);
        position -= pivot;
        if in.part != BOOM {
            position *= boat.trim.z * vec3f(1.0, boat.trim.y, 1.0);
            normal *= vec3f(boat.trim.y, 1.0, boat.trim.y);
        }
        position = pivot + turned(position, axis, angle);
        normal = turned(normal, axis, angle);
    }
    let rows = mat3x4f(boat.row_x, boat.row_y, boat.row_z);
    let place = vec4f(position, 1.0) * rows;
    let paint = pow(boat.paint.rgb, vec3f(2.2));
    let clip = frame.clip_from_world * vec4f(place, 1.0);
    return Surface(clip, place, vec4f(normal, 0.0) * rows, in.position, in.uv, paint, in.part);
}

// 1 between `low` and `high`, with edges as soft as a pixel.
fn band(value: f32, low: f32, high: f32) -> f32 {
    let pixel = fwidth(value) + 1e-5;
    return saturate((value - low) / pixel + 0.5) - saturate((value - high) / pixel + 0.5);
}

fn colour_of(in: Surface) -> vec3f {
    let at = in.on_boat;
    let stripes = band(at.z, 0.1, 0.19) + band(abs(in.uv.y - 0.5), 0.465, 0.6) * band(at.x, -4.89, 9.0);
    let hull = mix(mix(in.paint, WHITE, stripes), 2.0 * GLASS, band(at.z, -9.0, 0.1));
    let cockpit = band(at.x, -4.6, -1.7);
    let well = cockpit * band(at.y, -0.45, 0.45);
    let deck = mix(0.85 * WHITE, TEAK, cockpit * band(at.y, -1.0, 1.0)) * (1.0 - 0.65 * well);
    let windows = band(at.z, 1.32, 1.48) * (band(at.x, -1.1, 0.0) + band(at.x, 0.15, 1.2));
    let hatch = band(at.y, -0.3, 0.3) * (band(at.x, -2.0, -0.9) + band(at.x, 1.5, 2.1));
    let cabin = mix(WHITE, GLASS, saturate(windows + hatch));
    let seams = 1.0 - 0.16 * band(fract(in.uv.x * 7.0 + 0.5), 0.485, 0.515);
    let flash = band(in.uv.x, 0.72, 0.8) + band(in.uv.x, 0.82, 0.835);
    switch in.part {
        case HULL: { return hull; }
        case DECK: { return deck; }
        case CABIN: { return cabin; }
        case MAINSAIL: { return mix(CLOTH, in.paint, flash) * seams; }
        case JIB: { return CLOTH * seams; }
        default: { return ALLOY; }
    }
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4f {
    let to_eye = normalize(frame.eye - in.place);
    let normal = normalize(faceForward(in.normal, -to_eye, in.normal));
    let sunward = dot(normal, frame.towards_sun);
    let is_sail = in.part >= MAINSAIL;
    // Sailcloth lets through much of the light that falls on its far side.
    let direct = max(sunward, 0.0) + select(0.0, 0.45 * max(-sunward, 0.0) + 0.12, is_sail);
    let shade = max(ambient(normal), NIGHT_LIGHT * (0.7 + 0.3 * dot(normal, to_eye)));
    var colour = colour_of(in) * (shade + frame.sunlight * direct);
    if !is_sail {
        let bounce = reflect(-to_eye, normal);
        let gloss = 0.03 + 0.3 * pow(1.0 - saturate(dot(normal, to_eye)), 5.0);
        colour += gloss * air(bounce) * smoothstep(-0.4, 0.1, bounce.z);
    }
    return display(through_haze(colour, in.place), in.clip.xy);
}
