#version 450
#extension GL_GOOGLE_include_directive : require
// Fills records that hold both floats and integers.
#include "../scenes/hash.glsl"

struct Record { vec2 direction; uint key; int rank; };

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer From { float from[]; };
layout(binding = 1) writeonly buffer To { Record to[]; };
layout(push_constant) uniform Constants { float gain; float bias; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    vec2 direction = gain * normalize(vec2(from[index], pow(abs(from[index + 1]) + 0.5, bias)));
    to[index] = Record(direction, hash(index), int(index) - 500);
}
