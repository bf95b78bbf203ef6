#version 460
#extension GL_GOOGLE_include_directive : require
// Paints one gathered word in each column.
#include "gather.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out uint result;

void main() {
    result = gather(min(uint(gl_FragCoord.x), 9));
}
