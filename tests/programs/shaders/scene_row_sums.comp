#version 450
// The root of the scaled sum of squares of each row of 64, by a reduction in shared memory.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { float from[]; };
layout(binding = 1) writeonly buffer To { float to[]; };
layout(push_constant) uniform Constants { float scale; };

shared float sums[64];

void main() {
    uint lane = gl_LocalInvocationID.x;
    sums[lane] = from[gl_GlobalInvocationID.x] * from[gl_GlobalInvocationID.x];
    for (uint reach = 32; reach > 0; reach /= 2) {
        barrier();
        if (lane < reach) {
            sums[lane] += sums[lane + reach];
        }
    }
    if (lane == 0) {
        to[gl_WorkGroupID.x] = sqrt(scale * sums[0]);
    }
}
