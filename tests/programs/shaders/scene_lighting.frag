#version 450
#extension GL_GOOGLE_include_directive : require
// One point light over a G-buffer. `place` is its position and strength.
#include "../scenes/overlay.glsl"

layout(binding = 0) uniform sampler2D albedo;
layout(binding = 1) uniform sampler2D normals;
layout(binding = 2) uniform sampler2D positions;

void main() {
    vec3 to_light = place.xyz - texture(positions, uv).xyz;
    float facing = max(dot(texture(normals, uv).xyz, normalize(to_light)), 0.0);
    float strength = place.w / (1.0 + dot(to_light, to_light));
    result = vec4(texture(albedo, uv).rgb * color.rgb * facing * strength, 1.0);
}
