// What boats and buoys do to the water round them. The four channels are as `wakes` in `waves.wgsl`.

struct Ribbon {
    @builtin(position) clip: vec4f,
    @location(0) along: vec2f,
    @location(1) state: vec3f,
    @location(2) hull: vec3f,
}

@vertex
fn vertex(@location(0) place: vec4f, @location(1) state: vec3f, @location(2) hull: vec3f) -> Ribbon {
    return Ribbon(vec4f(from_above(place.xy, frame.wake_focus_m), 0.0, 1.0), place.zw, state, hull);
}

// Kelvin's pattern, by stationary phase: at each point, waves from two directions arrive in step.
fn kelvin(astern_m: f32, aside_m: f32, speed: f32, length_m: f32, texel_m: f32) -> f32 {
    let wavenumber = 9.81 / max(speed * speed, 0.2);
    let ratio = max(aside_m / astern_m, 1e-3);
    let room = 1.0 - 8.0 * ratio * ratio;
    // The tangents of the angles of the transverse and the divergent waves to the track.
    let tangent = (1.0 + vec2f(-1.0, 1.0) * sqrt(max(room, 0.0))) / (4.0 * max(min(ratio, 0.3536), 1e-3));
    let secant2 = 1.0 + tangent * tangent;
    let phase = wavenumber * sqrt(secant2) * (astern_m - aside_m * tangent);
    let own = wavenumber * secant2;
    // A hull makes no waves that are much longer than itself, or very much shorter.
    let made = saturate(own * length_m / 6.0) * exp(-own * length_m / 110.0) * saturate(2.0 - 1.3 * own * texel_m);
    let cusp = ease(-0.4, 0.1, room) * (0.7 + 0.7 * exp(-2.5 * max(room, 0.0)));
    return dot(cos(phase + vec2f(0.8, -0.8)) * made, vec2f(0.4, 1.0)) * cusp * inverseSqrt(1.0 + 3.0 * astern_m / length_m);
}

fn buoy_rings(offset: vec2f, texel_m: f32) -> vec4f {
    let out_m = max(length(offset) - 0.6, 0.0);
    let rings = 0.016 * sin(7.0 * out_m - TAU * frame.clock_s * 0.8) * ease(3.8, 0.0, out_m) * ease(0.45, 0.2, texel_m);
    return vec4f(max(rings, 0.0), max(-rings, 0.0), 0.5 * exp(-4.0 * out_m) * saturate(frame.wave_height_m), 0.0);
}

@fragment
fn fragment(in: Ribbon) -> @location(0) vec4f {
    let texel_m = max(length(dpdx(in.along)), length(dpdy(in.along)));
    let length_m = in.hull.x;
    if length_m <= 0.0 {
        return buoy_rings(in.along, texel_m);
    }
    let age_s = in.state.x;
    let speed = in.state.y;
    let froude = speed / sqrt(9.81 * length_m);
    let vigour = ease(0.03, 0.42, froude);
    let left = ease(35.0, 8.0, age_s) * ease(1.0, 0.85, abs(in.state.z));
    // The waterline starts a little abaft the bow.
    let astern_m = in.along.x - 0.05 * length_m;
    let aside_m = abs(abs(in.along.y) - in.hull.z);
    let station = astern_m / (0.93 * length_m);
    let half_beam_m = 0.44 * in.hull.y * (1.0 - square(1.0 - min(1.6 * saturate(station), 1.35)));
    let off_hull_m = length(vec2f(max(aside_m - half_beam_m, 0.0), max(-astern_m, 0.0) + max(astern_m - 0.93 * length_m, 0.0)));

    let size_m = 0.03 * pow(length_m, 0.8) * vigour * vigour;
    var height_m = 0.0;
    if astern_m > 0.0 {
        height_m = 1.8 * size_m * kelvin(astern_m, max(aside_m - 0.3 * half_beam_m, 0.0), speed, length_m, texel_m) * saturate(2.0 * station);
    }
    // The bow wave climbs the hull, and then peels away from it.
    let peeled_m = off_hull_m - 0.16 * max(astern_m, 0.0) * vigour;
    let bow = exp(-square(peeled_m / (0.035 * length_m + 0.07 * max(astern_m, 0.0) + texel_m))) * exp(-2.2 * max(station, 0.0));
    height_m += 1.3 * size_m * bow;

    let past_m = astern_m - 0.85 * length_m;
    let lane_m = 0.3 * in.hull.y + 0.1 * age_s + 0.5 * texel_m;
    let lane = exp(-pow(aside_m / lane_m, 3.0)) * ease(0.0, 0.1 * length_m, past_m);
    let edges = 0.75 + 0.45 * square(min(aside_m / lane_m, 1.0));
    let alongside = exp(-off_hull_m / (0.2 + 0.5 * vigour * saturate(station) + 0.5 * texel_m));
    let white = ease(0.6, 4.2, speed);
    let foam = white * max(max(1.15 * bow, 0.75 * alongside), lane * edges * (0.45 * exp(-age_s / 4.0) + 0.5 * exp(-age_s / 28.0)));
    let crests = ease(0.45, 1.4, height_m / (size_m + 0.05)) * white * 0.7;
    let churn = max(lane, alongside) * ease(0.3, 3.0, speed) * exp(-age_s / 16.0);
    let lapping = 0.3 * exp(-6.0 * off_hull_m) * saturate(frame.wave_height_m);
    return vec4f(max(height_m, 0.0), max(-height_m, 0.0), max(max(foam, crests), lapping), churn) * left;
}
