#version 450
#extension GL_GOOGLE_include_directive : require
// Mixes words from one plain storage buffer into another.
#include "../random-program/mix.glsl"

layout(local_size_x = 16) in;
layout(binding = 0) readonly buffer From { uint from[]; };
layout(binding = 1) buffer To { uint to[]; };

void main() {
    uint n = gl_GlobalInvocationID.x;
    if (n >= size.x * size.y) {
        return;
    }
    uint source = has(READS) ? from[from_origin.x + n] : 0;
    uint earlier = has(ACCUMULATES) ? to[to_origin.x + n] : 0;
    to[to_origin.x + n] = mixed(source, earlier, n);
}
