#version 450
// Counts a picture's texels by their brightness.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D picture;
layout(binding = 1) buffer Bins { uint bins[64]; };

void main() {
    vec3 texel = texelFetch(picture, ivec2(gl_GlobalInvocationID.xy), 0).rgb;
    atomicAdd(bins[min(uint(64.0 * dot(texel, vec3(0.2126, 0.7152, 0.0722))), 63)], 1);
}
