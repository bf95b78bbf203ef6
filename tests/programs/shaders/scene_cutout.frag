#version 450
#extension GL_GOOGLE_include_directive : require
// A texture with an alpha test.
#include "../scenes/surface.glsl"

layout(binding = 0) uniform sampler2D leaves;
layout(location = 0) out vec4 result;

void main() {
    vec4 leaf = texture(leaves, uv);
    if (leaf.a < 0.5) {
        discard;
    }
    result = vec4(leaf.rgb * color.rgb, 1.0);
}
