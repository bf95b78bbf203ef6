#version 450
#extension GL_GOOGLE_include_directive : require
// Fills a buffer with hashes below a limit.
#include "../scenes/hash.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) writeonly buffer To { uint to[]; };
layout(push_constant) uniform Constants { uint seed; uint limit; };

void main() {
    to[gl_GlobalInvocationID.x] = hash(gl_GlobalInvocationID.x + seed) % limit;
}
