#version 450
// Writes start, start + 1, ... into four words a workgroup.

layout(local_size_x = 4) in;
layout(binding = 0) uniform Input { uint start; };
layout(binding = 1) buffer Output { uint words[]; };

void main() {
    words[gl_GlobalInvocationID.x] = start + gl_GlobalInvocationID.x;
}
