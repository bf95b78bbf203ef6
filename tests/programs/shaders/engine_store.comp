#version 450
#extension GL_EXT_buffer_reference : require
// Stores `first` and its successors at a pushed address.

layout(local_size_x = 64) in;
layout(buffer_reference) buffer Words { uint words[]; };
layout(push_constant) uniform Constants { Words target; uint first; };

void main() {
    target.words[gl_GlobalInvocationID.x] = first + gl_GlobalInvocationID.x;
}
