// Red and green are the slope of a rippled surface. Blue is billows, and alpha is fine speckle.
// Each is a sum of waves that fit the tile a whole number of times, stored as 0.5 + value / 6,
// where the value has a standard deviation of 1.

const TERMS = 192u;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Cover {
    return cover(index);
}

@fragment
fn fragment(in: Cover) -> @location(0) vec4f {
    let uv = in.place * 0.5;
    let texel = abs(dpdx(uv.x));
    var sum = vec4f(0.0);
    var power = vec4f(0.0);
    for (var i = 0u; i < TERMS; i++) {
        let cycles = 1.2 * pow(60.0, f32(i) / f32(TERMS));
        let angle = TAU * random(vec2u(i, 1u));
        let k = round(cycles * vec2f(cos(angle), sin(angle)));
        let phase = TAU * (dot(k, uv) + random(vec2u(i, 2u)));
        let ripple = smoothstep(3.0, 8.0, cycles) * (1.0 - smoothstep(30.0, 70.0, cycles));
        let weight = vec4f(ripple * normalize(k), pow(cycles, -0.85), smoothstep(4.0, 24.0, cycles));
        let resolved = 1.0 - smoothstep(0.25, 0.5, cycles * texel);
        sum += resolved * weight * vec4f(vec2f(cos(phase)), sin(phase), sin(phase + f32(i)));
        power += weight * weight / 2.0;
    }
    return 0.5 + sum * inverseSqrt(power) / 6.0;
}
