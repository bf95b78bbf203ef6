#version 450
#extension GL_GOOGLE_include_directive : require
// Adds bloom and maps radiance to a display's range. `color` is the exposure and the bloom's share.
#include "../scenes/overlay.glsl"

layout(binding = 0) uniform sampler2D radiance;
layout(binding = 1) uniform sampler2D bloom;

void main() {
    vec3 light = texture(radiance, uv).rgb + color.a * texture(bloom, uv).rgb;
    result = vec4(pow(1.0 - exp(-light * color.rgb), vec3(1.0 / 2.2)), 1.0);
}
