#version 460
// Adds an amount to the words from a given one on.

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants { uint first, amount; };
layout(binding = 0) buffer Words { uint words[]; };

void main() {
    words[first + gl_GlobalInvocationID.x] += amount;
}
