// From the scene's light to a picture: the glow round what is brightest, and the tones of a print.

// Spread evenly over a disc of radius 1.
fn spiral(index: i32, count: i32) -> vec2f {
    let angle = 2.39996 * f32(index);
    return sqrt((f32(index) + 0.5) / f32(count)) * vec2f(cos(angle), sin(angle));
}

// A share of the picture's height, as a step each way.
fn of_height(share: f32) -> vec2f {
    return share * vec2f(length(frame.up) / length(frame.right), 1.0);
}

@fragment
fn glow(in: FullscreenVertex) -> @location(0) vec4f {
    var sum = vec3f(0.0);
    for (var index = 0; index < 10; index++) {
        let light = unpack(textureSampleLevel(scene_sheet, clamped, in.uv + of_height(0.008) * spiral(index, 10), 0.0).rgb);
        sum += light * ease(0.7, 3.0, brightest(light));
    }
    return vec4f(pack(sum / 10.0), 1.0);
}

@fragment
fn halo(in: FullscreenVertex) -> @location(0) vec4f {
    var sum = vec4f(0.0);
    for (var index = 0; index < 96; index++) {
        let offset = spiral(index, 96);
        let light = unpack(textureSampleLevel(glow_sheet, clamped, in.uv + of_height(0.075) * offset * length(offset), 0.0).rgb);
        sum += vec4f(light, 1.0) * (1.0 - dot(offset, offset));
    }
    return vec4f(pack(sum.rgb / sum.a), 1.0);
}

// With no multisampling, blurs along whatever edge there is, after Lottes's FXAA.
fn smoothed(uv: vec2f) -> vec3f {
    let texel = 1.0 / vec2f(textureDimensions(scene_sheet));
    var across = vec2f(0.0);
    for (var index = 0u; index < 4u; index++) {
        let offset = vec2f(f32(index & 1u), f32(index >> 1u)) - 0.5;
        across += offset * textureSampleLevel(scene_sheet, clamped, uv + texel * offset, 0.0).g;
    }
    let along = vec2f(across.y, -across.x) / (length(across) + 0.04) * 0.8 * texel;
    let one = textureSampleLevel(scene_sheet, clamped, uv + along, 0.0).rgb;
    return 0.5 * (one + textureSampleLevel(scene_sheet, clamped, uv - along, 0.0).rgb);
}

// Straight through the middle tones, with a slight toe, and a shoulder on which colours go to white.
fn toned(light: vec3f) -> vec3f {
    let spilt = light + 0.04 * max(brightest(light) - 1.0, 0.0);
    let firm = spilt * (spilt + 0.012) / (spilt + 0.022) * 1.12;
    return select(1.0 - 0.6 * exp((0.4 - firm) / 0.6), firm, firm < vec3f(0.4));
}

fn printed(tone: vec3f, pixel: vec2f) -> vec4f {
    let encoded = select(1.055 * pow(tone, vec3f(1.0 / 2.4)) - 0.055, 12.92 * tone, tone < vec3f(0.0031));
    return vec4f(encoded + dither(pixel), 1.0);
}

@fragment
fn picture(in: FullscreenVertex) -> @location(0) vec4f {
    var light = vec3f(0.0);
    if QUALITY == 0 {
        light = unpack(smoothed(in.uv));
    } else {
        light = unpack(textureSampleLevel(scene_sheet, clamped, in.uv, 0.0).rgb);
        light += 0.05 * unpack(textureSampleLevel(glow_sheet, clamped, in.uv, 0.0).rgb);
        light += 0.1 * unpack(textureSampleLevel(halo_sheet, clamped, in.uv, 0.0).rgb);
    }
    return printed(toned(light), in.clip.xy);
}
