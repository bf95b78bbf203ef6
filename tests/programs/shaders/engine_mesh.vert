#version 450
// Places a unit sphere in view space, and projects it. engine_lighting.frag undoes the projection.

const vec2 FOCAL = vec2(1.0125, 1.8);
const float NEAR = 0.5;

layout(push_constant) uniform Constants { vec3 center; float radius; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 vertex_uv;
layout(location = 0) out vec3 normal;
layout(location = 1) out vec2 uv;

void main() {
    vec3 place = center + radius * position;
    normal = position;
    uv = vertex_uv * max(radius, 0.5);
    gl_Position = vec4(place.xy * FOCAL, place.z - NEAR, place.z);
}
