#version 450
// A sigmoid-weighted activation.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { float from[]; };
layout(binding = 1) writeonly buffer To { float to[]; };
layout(push_constant) uniform Constants { float gain; float bias; };

void main() {
    float x = from[gl_GlobalInvocationID.x] + bias;
    to[gl_GlobalInvocationID.x] = x / (1.0 + exp(-gain * x));
}
