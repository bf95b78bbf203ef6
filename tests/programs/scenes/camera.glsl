// The camera, which looks down on the origin, and the sun.

const vec3 EYE = vec3(0.0, 2.05, 5.64);
const vec3 SUN = vec3(0.48, 0.8, 0.36);

// The near plane is at 0.1, and the far plane at 200.
vec4 seen_by_camera(vec3 at) {
    vec3 view = vec3(at.x, 0.94 * at.y - 0.342 * at.z, 0.342 * at.y + 0.94 * at.z - 6.0);
    return vec4(1.9 * view.x, -1.9 * view.y, -1.0005 * view.z - 0.10005, -view.z);
}

vec4 seen_by_sun(vec3 at) {
    vec2 across = vec2(dot(at, vec3(0.6, 0.0, -0.8)), dot(at, vec3(-0.64, 0.6, -0.48)));
    return vec4(across / 5.0, 0.5 - dot(at, SUN) / 20.0, 1.0);
}
