// One layer of cloud, from scattered cumulus to a storm's deck, marched through as a volume.

// The height of its base, and its thickness.
fn cloud_layer() -> vec2f {
    return mix(vec2f(1100.0, 1300.0), vec2f(mix(800.0, 330.0, frame.storminess), 900.0), frame.overcast);
}

// Above 0 where there is cloud overhead, and the more so where it is tall.
fn cloud_patch(place: vec2f, blur_m: f32) -> f32 {
    // Clouds have sides too, so they hide more of the sky than they cover of the ground.
    let cover = pow(frame.cloud_cover, 1.25) + 0.45 * frame.overcast;
    return noise(CLOUDS, place, vec2f(1.0, 0.0), blur_m).r - 1.0 + cover;
}

// Above 0 inside a cloud. `height` runs from 0 at the layer's base to 1 at its top.
fn cloud_field(place: vec2f, height: f32, blur_m: f32) -> f32 {
    let uv = vec3f(layer_uv(BILLOWS, place, vec2f(1.0, 0.0)), height * 0.55);
    var folds = mix(textureSampleLevel(billow_texture, tiling, uv, 0.0).r, 0.45, saturate(blur_m / 500.0));
    if QUALITY > 0 {
        folds += 0.42 * (textureSampleLevel(billow_texture, tiling, 3.0 * uv.yxz, 0.0).r - 0.45) * saturate(1.2 - blur_m / 120.0);
    }
    let top = mix(0.42, 1.5, frame.overcast) * height * height;
    let base = mix(0.12, 1.35, frame.overcast) * square(1.0 - saturate(height / mix(0.12, 0.5, frame.overcast)));
    let carved = mix(0.1 + 0.2 * sqrt(saturate(height)), 0.75, frame.overcast);
    return cloud_patch(place, blur_m) - top - base - carved * (folds - 0.4);
}

// The share of the beam that no cloud stops.
fn cloud_shadow(place: vec3f) -> f32 {
    let layer = cloud_layer();
    let reach_m = (layer.x + 0.25 * layer.y) / max(frame.towards_light.z, 0.1);
    let shade = ease(0.0, 0.12, cloud_patch(place.xy + reach_m * frame.towards_light.xy, 120.0));
    return 1.0 - 0.85 * shade * ease(0.03, 0.25, frame.towards_light.z);
}

// Along a ray from the eye, to where it reaches that height above the curved sea.
fn distance_to_height(towards: vec3f, height_m: f32) -> f32 {
    let rise_m = max(height_m - frame.eye.z, 1.0);
    return 2.0 * rise_m / (towards.z + sqrt(towards.z * towards.z + 4.0 * frame.curvature_per_m * rise_m));
}

fn cirrus(towards: vec3f) -> vec4f {
    let distance_m = distance_to_height(towards, 8000.0);
    let place = frame.eye.xy + distance_m * towards.xy;
    let blur_m = 0.004 * distance_m / max(towards.z, 0.05);
    let sheet = noise(CIRRUS, place, vec2f(1.0, 0.0), blur_m + 1500.0);
    let uv = layer_uv(CIRRUS, place, vec2f(2.0, 1.0)) * vec2f(1.0, 5.0) + vec2f(0.0, 0.3 * sheet.g);
    let wisps = textureSampleLevel(noise_texture, tiling, uv, log2(max(blur_m / 40.0, 1.5))).g;
    let cover = saturate(4.0 * frame.cloud_cover) * ease(0.02, 0.14, towards.z);
    let opacity = 0.22 * cover * square(ease(0.85, 1.8, sheet.r + 0.75 * wisps));
    let lit = frame.cirrus_beam * (0.55 + 0.2 * forward_scatter(dot(towards, frame.towards_light), 0.6));
    return vec4f(lit + frame.clear_ambient, 1.0) * opacity;
}

// What `clouds` gives on average in that direction.
fn mean_cloud(towards: vec3f) -> vec4f {
    let lit = frame.cloud_beam * (0.27 + 0.07 * forward_scatter(dot(towards, frame.towards_light), 0.6)) + frame.clear_ambient;
    let cover = mix(0.6 * frame.cloud_cover * ease(0.0, 0.1, towards.z), 1.0, frame.overcast);
    return vec4f(mix(lit, frame.mist, frame.overcast), 1.0) * cover;
}

// Light, already multiplied by the opacity that comes after it.
fn clouds(towards: vec3f, steps: i32, jitter: f32) -> vec4f {
    if frame.cloud_cover <= 0.0 {
        return vec4f(0.0);
    }
    let layer = cloud_layer();
    let near_m = distance_to_height(towards, layer.x);
    let tallest = mix(min(sqrt(pow(frame.cloud_cover, 1.25) / 0.42) + 0.1, 1.0), 0.6, frame.overcast);
    let far_m = min(distance_to_height(towards, layer.x + tallest * layer.y), near_m + 14000.0);
    let step_m = (far_m - near_m) / f32(steps);
    let cosine = dot(towards, frame.towards_light);
    let silver = 0.55 + 0.3 * forward_scatter(cosine, 0.7);

    var light = vec3f(0.0);
    var clear = 1.0;
    var before = -0.05;
    var depth_m = 0.0;
    for (var index = 0; index < steps && clear > 0.02; index++) {
        let distance_m = near_m + (f32(index) + jitter) * step_m;
        let blur_m = 0.003 * distance_m + 0.08 * step_m;
        var place = frame.eye + distance_m * towards;
        place.z = (place.z + fall(place.xy) - layer.x) / layer.y;
        let field = cloud_field(place.xy, place.z, blur_m);
        if max(field, before) > 0.0 {
            // The field is taken to change evenly along the step, which gives soft edges with few steps.
            let inside = max(field, before) / (max(field, before) + max(-min(field, before), 0.0));
            let mean = 0.5 * (max(field, 0.0) + max(before, 0.0));
            let opacity = 1.0 - exp(-0.1 * min(mean, 0.2) * inside * step_m);
            let entry = place - step_m * inside * f32(before < 0.0) * 0.7 * vec3f(towards.xy, towards.z / layer.y);
            let sunward = entry + 170.0 * vec3f(frame.towards_light.xy, frame.towards_light.z / layer.y);
            let shading = max(cloud_field(sunward.xy, sunward.z, blur_m) + 0.025, 0.0);
            let direct = 0.95 * exp(-34.0 * shading) * silver + 0.24 * exp(-6.0 * shading);
            let skylight = frame.clear_ambient * (0.75 + 0.8 * saturate(2.0 * entry.z)) + 0.05 * frame.beam;
            let heaped = frame.cloud_beam * direct + skylight;
            // Under a deck, what hangs lowest is darkest.
            let deck = frame.mist * mix(mix(0.65, 0.22, frame.storminess), 1.9, ease(0.02, 0.36, entry.z));
            light += clear * opacity * mix(heaped, deck, frame.overcast);
            depth_m += clear * opacity * distance_m;
            clear *= 1.0 - opacity;
        }
        before = field;
    }
    // A deck has no holes, and distant clouds sink into the blue.
    light += clear * frame.overcast * frame.overcast * 1.7 * frame.mist;
    let through = exp(-depth_m / max(1.0 - clear, 1e-3) / 45000.0);
    clear *= 1.0 - frame.overcast * frame.overcast;
    let low = vec4f(mix(haze_colour(towards) * (1.0 - clear), light, through), 1.0 - clear) * mix(ease(0.0, 0.03, towards.z), 1.0, frame.overcast);
    return low + (1.0 - low.a) * cirrus(towards);
}
