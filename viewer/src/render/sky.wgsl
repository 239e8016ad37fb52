// The sun's radius in radians, drawn a half larger than life, as glare makes it seem.
const SUN_RADIUS = 0.007;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Cover {
    return cover(index);
}

// Above 0 is cloud. The threshold is roughly the normal quantile of the cover.
fn cloud_depth(place: vec2f) -> f32 {
    let billows = 0.93 * noise(CLOUDS, place, 1.0).z + 0.25 * noise(CLOUDS, place, 5.0).z;
    let cover = clamp(frame.cloud_cover, 0.0005, 0.9995);
    return billows + 0.6 * log(cover / (1.0 - cover));
}

@fragment
fn fragment(in: Cover) -> @location(0) vec4f {
    let ray = normalize(frame.forward + in.place.x * frame.right + in.place.y * frame.up);
    let off_sun = distance(ray, frame.towards_sun);
    var colour = air(ray) + 30.0 * frame.sunlight * (1.0 - smoothstep(0.8, 1.1, off_sun / SUN_RADIUS));

    // The layer curves down to the horizon, as the sea does.
    let range_m = 2.0 * CLOUD_BASE_M / (sqrt(ray.z * ray.z + 0.012) + max(ray.z, 0.0));
    let place = ray.xy * range_m;
    let depth = cloud_depth(place);
    // A cloud is bright where it thins towards the sun, and grey under its thick parts.
    let lit = saturate(0.62 + 0.55 * (depth - cloud_depth(place + 160.0 * frame.towards_sun.xy)));
    let thick = smoothstep(0.2, 2.2, depth);
    let direct = (0.62 * frame.sunlight + 0.3 * frame.glow) * lit * (1.0 - 0.75 * thick);
    let cloud = ambient(vec3f(0.0, 0.0, 1.0)) * (1.15 - 0.25 * thick - 0.05 * depth) + direct;
    colour = mix(colour, cloud, smoothstep(0.0, 0.7, depth) * smoothstep(0.0, 0.09, ray.z));

    // Haze lies in a layer a few hundred metres deep.
    let level = normalize(vec3f(ray.xy, 1e-3));
    colour = mix(colour, air(level), haze(300.0 / max(ray.z, 0.001)));
    return display(colour, in.clip.xy);
}
