#version 450
#extension GL_GOOGLE_include_directive : require
// The object's number, which is `detail.w`.
#include "../scenes/surface.glsl"

layout(location = 0) out uint id;

void main() {
    id = uint(detail.w);
}
