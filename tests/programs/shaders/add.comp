#version 450
// Adds `amount`, and the two words of `pair` in turn, to each word of one buffer, into another.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { uint from[]; };
layout(binding = 1) writeonly buffer To { uint to[]; };
layout(push_constant) uniform Constants { uvec2 pair; uint amount; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    to[index] = from[index] + pair[index % 2] + amount;
}
