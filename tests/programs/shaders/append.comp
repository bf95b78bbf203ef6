#version 450
// Appends every fourth index to a list, in whatever order the invocations run.

layout(local_size_x = 64) in;
layout(binding = 0) buffer List { uint count; uint items[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index % 4 == 0) {
        items[atomicAdd(count, 1)] = index;
    }
}
