#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : require
// Mixes words from a buffer or image of the bindless arrays into the attachment.
#include "../random-program/mix.glsl"

layout(set = 1, binding = 0) readonly buffer Buffers { uint words[]; } buffers[];
layout(set = 1, binding = 1, r32ui) uniform readonly uimage2D images[];
layout(location = 0) out uint result;

void main() {
    uint n = word_at(gl_FragCoord.xy);
    uint source = has(FROM_IMAGE) ? imageLoad(images[from_slot], texel(from_origin, n)).x
                                  : buffers[from_slot].words[from_origin.x + n];
    result = mixed(source, 0, n);
}
