#version 450
// Adds 1 to words in place, from `first` on.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Data { uint words[]; };
layout(push_constant) uniform Constants { uint first; };

void main() {
    words[first + gl_GlobalInvocationID.x] += 1;
}
