#version 450
// Adds 1 to each texel of an integer texture's first row, into a buffer.

layout(local_size_x = 64) in;
layout(binding = 0) uniform usampler2D picture;
layout(binding = 1) writeonly buffer Output { uint words[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    words[index] = texelFetch(picture, ivec2(index, 0), 0).x + 1;
}
