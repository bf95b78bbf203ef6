#version 450
// Writes start, start + 1, ... from a push constant.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Output { uint words[]; };
layout(push_constant) uniform Constants { uint start; };

void main() {
    words[gl_GlobalInvocationID.x] = start + gl_GlobalInvocationID.x;
}
