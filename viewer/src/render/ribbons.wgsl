// A piece of a line on the water. It is turned to face the eye, so it shows from low down too.

const DASH_M = 16.0;

struct Ribbon {
    @builtin(position) clip: vec4f,
    // Linear, and then the opacity.
    @location(0) colour: vec4f,
    // From -1 to 1 across it, how far along it, and 1 if it is dashed.
    @location(1) within: vec3f,
    @location(2) place: vec2f,
}

@vertex
fn vertex(
    @builtin(vertex_index) index: u32,
    @location(0) first: vec4f,
    @location(1) last: vec4f,
    @location(2) colour: vec4f,
    @location(3) half_angle: f32,
) -> Ribbon {
    let offset = corner(index);
    let end = select(first, last, offset.x > 0.0);
    let swell = exposure(surveyed(end.xy).y) * waves(end.xy, shortest_wave(end.xy), vec2f(0.0), vec2f(0.0)).moved;
    let place = vec3f(end.xy, -fall(end.xy)) + swell;

    let distance_m = distance(place, frame.eye);
    let towards = (place - frame.eye) / distance_m;
    let half_m = distance_m * (max(half_angle, 0.5 * frame.pixel) + 0.5 * frame.pixel);
    let aside = normalize(cross(vec3f(last.xy - first.xy, 0.0), towards) + 1e-6);
    // Clear of the waves between its ends, which it knows nothing of.
    let lift_m = half_m + 0.06 + 0.1 * frame.wave_height_m;

    let light = colour.rgb * colour.rgb * (1.7 * brightest(daylight()) + 0.12);
    let opacity = end.w * clearness(towards, distance_m) * ease(6.0, 16.0, distance_m);
    return Ribbon(
        project(place + lift_m * UP + offset.y * half_m * aside),
        vec4f(light, opacity),
        vec3f(offset.y, end.z / DASH_M, colour.a),
        end.xy,
    );
}

@fragment
fn fragment(in: Ribbon) -> @location(0) vec4f {
    let blur = fwidth(in.within.xy);
    let dash = mix(step(0.45, fract(in.within.y)), 0.55, ease(0.1, 0.4, blur.y));
    let cover = in.colour.a * saturate((1.0 - abs(in.within.x)) / blur.x) * mix(1.0, dash, in.within.z);
    let is_on_the_water = frame.table.x == 0.0 || length(in.place) < frame.table.x;
    return vec4f(pack(in.colour.rgb), 1.0) * cover * f32(is_on_the_water);
}
