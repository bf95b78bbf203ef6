#version 460
#extension GL_ARB_sparse_texture2 : require
// Each group fetches one texel, and stores 0xdead if that is not resident.

layout(binding = 0) uniform usampler2D image;
layout(binding = 1) readonly buffer Probes { ivec4 probes[]; };
layout(binding = 2) writeonly buffer Results { uint results[]; };

void main() {
    ivec4 probe = probes[gl_WorkGroupID.x];
    uvec4 texel;
    int code = sparseTexelFetchARB(image, probe.xy, probe.z, texel);
    results[gl_WorkGroupID.x] = sparseTexelsResidentARB(code) ? texel.x : 0xdead;
}
