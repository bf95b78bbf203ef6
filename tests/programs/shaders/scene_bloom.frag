#version 450
#extension GL_GOOGLE_include_directive : require
// Blurs what is brighter than `detail.z`, in steps of `detail.xy`.
#include "../scenes/overlay.glsl"

layout(binding = 0) uniform sampler2D source;

const float WEIGHTS[5] = float[](0.227, 0.195, 0.122, 0.054, 0.016);

void main() {
    result = vec4(0.0, 0.0, 0.0, 1.0);
    for (int i = -4; i <= 4; i++) {
        vec3 radiance = texture(source, uv + i * detail.xy).rgb;
        result.rgb += WEIGHTS[abs(i)] * max(radiance - detail.z, 0.0);
    }
}
