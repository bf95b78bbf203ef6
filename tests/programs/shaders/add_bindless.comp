#version 450
#extension GL_EXT_nonuniform_qualifier : require
// Adds start, start + 1, ... to one buffer of a bindless array.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Buffers { uint words[]; } buffers[];
layout(push_constant) uniform Constants { uint slot, start; };

void main() {
    buffers[slot].words[gl_GlobalInvocationID.x] += start + gl_GlobalInvocationID.x;
}
