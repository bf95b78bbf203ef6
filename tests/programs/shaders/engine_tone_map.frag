#version 450
// Maps radiance to a display's range.

layout(binding = 0) uniform sampler2D radiance;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 light = texture(radiance, uv).rgb;
    color = vec4(pow(light / (1.0 + light), vec3(1.0 / 2.2)), 1.0);
}
