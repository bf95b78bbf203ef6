#version 450
#extension GL_GOOGLE_include_directive : require
// A soft disc.
#include "../scenes/overlay.glsl"

void main() {
    result = vec4(color.rgb, color.a * max(1.0 - dot(uv, uv), 0.0));
}
