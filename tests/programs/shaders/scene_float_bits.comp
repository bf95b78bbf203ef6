#version 450
// Stores floats as words, as shaders with byte-addressed buffers do.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { float from[]; };
layout(binding = 1) writeonly buffer To { uint to[]; };
layout(push_constant) uniform Constants { float gain; float bias; };

void main() {
    float x = from[gl_GlobalInvocationID.x];
    to[gl_GlobalInvocationID.x] = floatBitsToUint(gain * log(1.5 + x * x) + bias * x);
}
