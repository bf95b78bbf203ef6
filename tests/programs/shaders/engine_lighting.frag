#version 450
// Lights a G-buffer with point lights. The material is roughness, reflectance and ambient light.

const vec2 FOCAL = vec2(1.0125, 1.8);
const float NEAR = 0.5;
const int LIGHTS = 4;

layout(binding = 0) uniform sampler2D albedos;
layout(binding = 1) uniform sampler2D normals;
layout(binding = 2) uniform sampler2D materials;
layout(binding = 3) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 radiance;

void main() {
    vec3 albedo = texture(albedos, uv).rgb;
    vec3 normal = texture(normals, uv).xyz;
    vec3 material = texture(materials, uv).rgb;
    vec3 place = vec3((uv * 2.0 - 1.0) / FOCAL, 1.0) * NEAR / (1.0 - texture(depths, uv).r);
    vec3 sum = 0.1 * material.b * albedo;
    for (int i = 0; i < LIGHTS; i++) {
        vec3 to_light = vec3(2.0 * i - 3.0, i % 2 * 3.0 - 1.5, 1.5) - place;
        vec3 direction = normalize(to_light);
        float facing = max(dot(normal, normalize(direction - normalize(place))), 0.0);
        float highlight = material.g * pow(facing, 64.0 * (1.1 - material.r));
        vec3 light = vec3(6.0 - i, 4.0, 3.0 + i) / dot(to_light, to_light);
        sum += light * (albedo + highlight) * max(dot(normal, direction), 0.0);
    }
    radiance = vec4(sum, 1.0);
}
