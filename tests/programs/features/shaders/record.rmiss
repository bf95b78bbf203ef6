#version 460
#extension GL_GOOGLE_include_directive : require
// Returns a word of its record.
#include "record.glsl"

layout(location = 0) rayPayloadInEXT uint payload;

void main() {
    payload = signed_word(0);
}
