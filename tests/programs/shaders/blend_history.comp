#version 450
// Mixes each word, as a float, with the one that the last frame left.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer History { float history[]; };
layout(binding = 1) writeonly buffer Result { float result[]; };
layout(push_constant) uniform Constants { float weight; uint first; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    result[index] = float(index) + weight * history[first + index];
}
