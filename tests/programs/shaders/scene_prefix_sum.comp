#version 450
// The running sums of each group of 64 words.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { uint from[]; };
layout(binding = 1) writeonly buffer To { uint to[]; };
layout(push_constant) uniform Constants { uint start; };

shared uint sums[64];

void main() {
    uint lane = gl_LocalInvocationID.x;
    sums[lane] = from[gl_GlobalInvocationID.x];
    for (uint reach = 1; reach < 64; reach *= 2) {
        barrier();
        uint earlier = lane >= reach ? sums[lane - reach] : 0;
        barrier();
        sums[lane] += earlier;
    }
    to[gl_GlobalInvocationID.x] = start + sums[lane];
}
