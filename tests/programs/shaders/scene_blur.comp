#version 450
// A box blur of 5 by 5 texels.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D picture;
layout(binding = 1, rgba8) writeonly uniform image2D blurred;

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy), last = textureSize(picture, 0) - 1;
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 25; i++) {
        sum += texelFetch(picture, clamp(at + ivec2(i % 5, i / 5) - 2, ivec2(0), last), 0);
    }
    imageStore(blurred, at, sum / 25.0);
}
