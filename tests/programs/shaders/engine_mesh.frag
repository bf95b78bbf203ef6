#version 450
// Fills the G-buffer from a texture whose alpha is the roughness.

layout(binding = 0) uniform sampler2D bricks;
layout(location = 0) in vec3 normal;
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normals;
layout(location = 2) out vec4 material;

void main() {
    vec4 texel = texture(bricks, uv);
    albedo = vec4(texel.rgb, 1.0);
    normals = vec4(normalize(normal), 0.0);
    material = vec4(texel.a, 0.25, 0.75 - 0.25 * normal.y, 1.0);
}
