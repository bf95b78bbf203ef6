// What scene_mesh.vert hands to a fragment shader.
#include "camera.glsl"
#include "object.glsl"

layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 world;

float diffuse() {
    return 0.25 + 0.75 * max(dot(normalize(normal), SUN), 0.0);
}
