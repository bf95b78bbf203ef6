#version 460
// Writes an instance of each referenced structure, at a place that depends on the round.

struct Instance {
    vec4 transform[3];
    uint index_and_mask, record_and_flags;
    uvec2 reference;
};

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants { uint round; };
layout(binding = 0) writeonly buffer Instances { Instance instances[]; };
layout(binding = 1) readonly buffer References { uvec2 references[]; };

void main() {
    uint i = gl_GlobalInvocationID.x;
    if (i < references.length()) {
        vec4 transform[3] = {vec4(1, 0, 0, round + i), vec4(0, 1, 0, 5 * i), vec4(0, 0, 1, 1 + i)};
        instances[i] = Instance(transform, 0xff000000u | (i + 1), 0, references[i]);
    }
}
