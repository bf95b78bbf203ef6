#version 450
#extension GL_GOOGLE_include_directive : require
// Diffuse light, and a shadow from nine comparisons.
#include "../scenes/surface.glsl"

layout(binding = 0) uniform sampler2DShadow shadows;
layout(location = 0) out vec4 result;

void main() {
    vec3 at = seen_by_sun(world).xyz;
    vec2 texel = 1.0 / vec2(textureSize(shadows, 0));
    float light = 0.0;
    for (int i = 0; i < 9; i++) {
        vec2 offset = vec2(i % 3 - 1, i / 3 - 1) * texel;
        light += texture(shadows, vec3(at.xy * 0.5 + 0.5 + offset, at.z));
    }
    result = vec4(color.rgb * diffuse() * (0.4 + 0.6 * light / 9.0), 1.0);
}
