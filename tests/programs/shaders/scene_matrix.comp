#version 450
// Squares a matrix of 64 by 64.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { float from[]; };
layout(binding = 1) writeonly buffer To { float to[]; };
layout(push_constant) uniform Constants { float gain; float bias; };

void main() {
    uint row = gl_WorkGroupID.x, column = gl_LocalInvocationID.x;
    float sum = 0.0;
    for (uint i = 0; i < 64; i++) {
        sum = fma(from[row * 64 + i], from[i * 64 + column], sum);
    }
    to[row * 64 + column] = gain * sum + bias;
}
