// A vertex of a mesh. `place` is the object's position and scale; `detail` holds the cosine and
// sine of its turn, and how often its texture repeats.
#include "camera.glsl"
#include "object.glsl"

layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;

vec3 turned(vec3 v) {
    return vec3(detail.x * v.x + detail.y * v.z, v.y, detail.x * v.z - detail.y * v.x);
}

vec3 world_position() {
    return turned(vertex_position) * place.w + place.xyz;
}
