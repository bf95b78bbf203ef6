#version 450
#extension GL_GOOGLE_include_directive : require
// Blinn-Phong highlights, fog and gamma.
#include "../scenes/surface.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec3 halfway = normalize(normalize(EYE - world) + SUN);
    float highlight = pow(max(dot(normalize(normal), halfway), 0.0), 48.0);
    float clearness = exp(-0.04 * distance(EYE, world));
    vec3 radiance = mix(vec3(0.3, 0.35, 0.4), color.rgb * diffuse() * 0.7 + highlight, clearness);
    result = vec4(pow(radiance, vec3(1.0 / 2.2)), 1.0);
}
