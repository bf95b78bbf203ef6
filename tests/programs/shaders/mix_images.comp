#version 450
#extension GL_GOOGLE_include_directive : require
// Mixes texels from a plain texture into a plain storage image.
#include "../random-program/mix.glsl"

layout(local_size_x = 16) in;
layout(binding = 2) uniform usampler2D from;
layout(binding = 3, r32ui) uniform uimage2D to;

void main() {
    uint n = gl_GlobalInvocationID.x;
    if (n >= size.x * size.y) {
        return;
    }
    uint source = has(READS) ? texelFetch(from, texel(from_origin, n), 0).x : 0;
    uint earlier = has(ACCUMULATES) ? imageLoad(to, texel(to_origin, n)).x : 0;
    imageStore(to, texel(to_origin, n), uvec4(mixed(source, earlier, n)));
}
