#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
// Adds `amount` to the words at a pushed address.

layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };
layout(push_constant) uniform Constants { uvec2 address; uint amount; };

void main() {
    Words(address).words[gl_GlobalInvocationID.x] += amount;
}
