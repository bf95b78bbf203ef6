#version 450
#extension GL_GOOGLE_include_directive : require
// A mesh as the sun sees it.
#include "../scenes/vertex.glsl"

void main() {
    gl_Position = seen_by_sun(world_position());
}
