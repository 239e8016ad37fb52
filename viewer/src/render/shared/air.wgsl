// The clear sky, and the haze or fog that everything is seen through.

// Henyey and Greenstein's phase function, which is 1 for light that is scattered evenly.
fn forward_scatter(cosine: f32, bias: f32) -> f32 {
    let spread = 1.0 + bias * bias - 2.0 * bias * cosine;
    return (1.0 - bias * bias) * inverseSqrt(spread) / spread;
}

fn clear_sky(towards: vec3f) -> vec3f {
    let bearings = dot(normalize(towards.xy + 1e-6), normalize(frame.towards_sun.xy + 1e-6));
    let height = saturate(towards.z);
    let place = vec2f(acos(clamp(bearings, -1.0, 1.0)) / PI, sqrt(asin(height) * 2.0 / PI));
    let uv = (0.5 + 31.0 * place) / vec2f(32.0, 64.0);
    let molecules = textureSampleLevel(clear_sky_texture, clamped, uv, 0.0).rgb;
    let haze = textureSampleLevel(clear_sky_texture, clamped, uv + vec2f(0.0, 0.5), 0.0).rgb;
    let moon_glow = forward_scatter(dot(towards, frame.towards_moon), 0.85) * frame.darkness;
    let night = frame.night_sky * (0.8 + 1.7 * exp(-5.0 * height)) + 0.003 * frame.cloud_beam * moon_glow;
    return molecules + 0.085 * haze * forward_scatter(dot(towards, frame.towards_sun), 0.76) + night;
}

fn haze_colour(towards: vec3f) -> vec3f {
    let sunward = forward_scatter(dot(towards, frame.towards_light), 0.55) * (1.0 - 0.9 * frame.overcast);
    let mist = frame.mist * (0.92 + 0.2 * saturate(towards.z)) + 0.035 * frame.cloud_beam * sunward * saturate(3.0 * frame.towards_light.z);
    let clear = clear_sky(normalize(vec3f(towards.xy + 1e-6, 0.03)));
    // Sea haze is paler by day than clean air is.
    let pale = mix(clear, dot(clear, LUMINANCE) * vec3f(1.1, 1.35, 1.8), 0.7 * ease(0.03, 0.3, frame.towards_sun.z));
    return mix(pale, mist, frame.mistiness);
}

// The share of light that gets to the eye from so far off in that direction. Haze lies low, and
// thick fog lower still.
fn clearness(towards: vec3f, distance_m: f32) -> f32 {
    let depth_m = clamp(0.25 / frame.haze_per_m, 110.0, 900.0);
    let climb = max(abs(towards.z) * distance_m / depth_m, 1e-3);
    return exp(-frame.haze_per_m * distance_m * (1.0 - exp(-climb)) / climb);
}

fn dome_half(towards: vec3f, half: f32) -> vec3f {
    let rows = 0.5 * f32(textureDimensions(dome_sheet).y);
    let height = clamp(sqrt(saturate(towards.z)), 0.5 / rows, 1.0 - 0.5 / rows);
    let uv = vec2f(atan2(towards.y, towards.x + 1e-7) / TAU, 0.5 * (height + half));
    return unpack(textureSampleLevel(dome_sheet, tiling, uv, 0.0).rgb);
}

// The sky with its clouds and haze, but without the discs of the sun and the moon.
fn dome(towards: vec3f) -> vec3f {
    return dome_half(towards, 0.0);
}

// The same as something rough mirrors it.
fn even_dome(towards: vec3f) -> vec3f {
    return dome_half(towards, 1.0);
}
