#version 450
#extension GL_GOOGLE_include_directive : require
// Mixes texels from a plain texture into the attachment.
#include "../random-program/mix.glsl"

layout(binding = 2) uniform usampler2D from;
layout(location = 0) out uint result;

void main() {
    uint n = word_at(gl_FragCoord.xy);
    result = mixed(texelFetch(from, texel(from_origin, n), 0).x, 0, n);
}
