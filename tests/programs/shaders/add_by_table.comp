#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
// Adds the words at one address to those at another. Both lie in a table at a pushed address.

layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };
layout(buffer_reference, buffer_reference_align = 8) buffer Table { uvec2 from, to; };
layout(push_constant) uniform Constants { Table table; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    Words(table.to).words[index] += Words(table.from).words[index];
}
