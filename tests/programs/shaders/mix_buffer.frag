#version 450
#extension GL_GOOGLE_include_directive : require
// Mixes words from a plain storage buffer into the attachment.
#include "../random-program/mix.glsl"

layout(binding = 0) readonly buffer From { uint from[]; };
layout(location = 0) out uint result;

void main() {
    uint n = word_at(gl_FragCoord.xy);
    result = mixed(from[from_origin.x + n], 0, n);
}
