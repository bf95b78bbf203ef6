#version 450
#extension GL_GOOGLE_include_directive : require
// A mesh's vertices, as points of several sizes.
#include "../scenes/vertex.glsl"

layout(location = 0) out vec2 uv;

void main() {
    uv = vertex_uv;
    gl_Position = seen_by_camera(world_position());
    gl_PointSize = 1.0 + 2.0 * vertex_uv.y;
}
