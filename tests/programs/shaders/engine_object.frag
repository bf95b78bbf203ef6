#version 450
#extension GL_EXT_nonuniform_qualifier : require
// Fills the G-buffer from a texture and a tint in bindless arrays.

layout(push_constant) uniform Constants { layout(offset = 8) uint texture_slot; uint tint_slot; };
layout(set = 0, binding = 0) uniform texture2D textures[];
layout(set = 0, binding = 1) readonly buffer Object { vec4 place; vec4 tint; } objects[];
layout(set = 1, binding = 1) uniform sampler nearest;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normals;
layout(location = 2) out vec4 material;

void main() {
    vec4 tint = objects[tint_slot].tint;
    albedo = vec4(tint.rgb * texture(sampler2D(textures[texture_slot], nearest), uv).rgb, 1.0);
    normals = vec4(normalize(vec3(uv - 0.5, -1.0)), 0.0);
    material = vec4(tint.a, 0.25, 1.0, 1.0);
}
