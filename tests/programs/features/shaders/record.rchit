#version 460
#extension GL_GOOGLE_include_directive : require
// Returns the primitive's word of its record, and the instance.
#include "record.glsl"

layout(location = 0) rayPayloadInEXT uint payload;

void main() {
    payload = signed_word(gl_PrimitiveID) + (gl_InstanceCustomIndexEXT << 20);
}
