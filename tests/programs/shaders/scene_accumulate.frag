#version 450
#extension GL_GOOGLE_include_directive : require
// Mixes a share `detail.z` of the frame into its history, which has moved by `detail.xy`.
#include "../scenes/overlay.glsl"

layout(binding = 0) uniform sampler2D frame;
layout(binding = 1) uniform sampler2D history;

void main() {
    result = mix(texture(history, uv - detail.xy), texture(frame, uv), detail.z);
}
