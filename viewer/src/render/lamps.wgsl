// A lamp is a spot of light that faces the eye, and is never smaller than a few pixels.

struct Lamp {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec2f,
    @location(1) light: vec3f,
}

// `lamp` is its place, and then the height of the water under it.
@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) lamp: vec4f, @location(1) colour: vec4f) -> Lamp {
    let place = vec3f(lamp.xy, select(lamp.z, 2.0 * lamp.w - lamp.z, IN_MIRROR));
    let distance_m = distance(place, frame.eye);
    let towards = (place - frame.eye) / distance_m;
    let radius_m = max(min(0.6, 0.03 * distance_m), 6.0 * frame.pixel * distance_m);
    let offset = corner(index);
    let aside = offset.x * normalize(frame.right) + offset.y * normalize(frame.up);
    let light = colour.rgb * clearness(towards, distance_m) / (1.0 + distance_m / 900.0);
    return Lamp(project(place + radius_m * aside - min(0.4, 0.3 * distance_m) * towards), offset, light);
}

@fragment
fn fragment(in: Lamp) -> @location(0) vec4f {
    let out = length(in.offset);
    let light = in.light * (12.0 * exp(-70.0 * out * out) + 0.2 * exp(-6.0 * out));
    return vec4f(pack(light) * ease(1.0, 0.4, out), 0.0);
}
