#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : require
// Mixes words between any two buffers or images of the bindless arrays.
#include "../random-program/mix.glsl"

layout(local_size_x = 16) in;
layout(set = 1, binding = 0) buffer Buffers { uint words[]; } buffers[];
layout(set = 1, binding = 1, r32ui) uniform uimage2D images[];

uint load(bool image, uint slot, uvec2 origin, uint n) {
    return image ? imageLoad(images[slot], texel(origin, n)).x : buffers[slot].words[origin.x + n];
}

void main() {
    uint n = gl_GlobalInvocationID.x;
    if (n >= size.x * size.y) {
        return;
    }
    uint source = has(READS) ? load(has(FROM_IMAGE), from_slot, from_origin, n) : 0;
    uint earlier = has(ACCUMULATES) ? load(has(TO_IMAGE), to_slot, to_origin, n) : 0;
    if (has(TO_IMAGE)) {
        imageStore(images[to_slot], texel(to_origin, n), uvec4(mixed(source, earlier, n)));
    } else {
        buffers[to_slot].words[to_origin.x + n] = mixed(source, earlier, n);
    }
}
