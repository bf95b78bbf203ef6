#version 460
#extension GL_GOOGLE_include_directive : require
// Stores the gathered words.
#include "gather.glsl"

layout(local_size_x = 10) in;
layout(binding = 1) writeonly buffer Results { uint results[]; };

void main() {
    results[gl_LocalInvocationIndex] = gather(gl_LocalInvocationIndex);
}
