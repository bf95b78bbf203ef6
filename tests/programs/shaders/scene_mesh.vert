#version 450
#extension GL_GOOGLE_include_directive : require
// A mesh as the camera sees it.
#include "../scenes/vertex.glsl"

layout(location = 0) out vec2 uv;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 world;

void main() {
    uv = vertex_uv * detail.z;
    normal = turned(vertex_normal);
    world = world_position();
    gl_Position = seen_by_camera(world);
}
