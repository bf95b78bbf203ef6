#version 450
// Writes one green texel a workgroup, from the image's top left corner.

layout(local_size_x = 1) in;
layout(binding = 0, rgba8) uniform writeonly image2D picture;

void main() {
    imageStore(picture, ivec2(gl_GlobalInvocationID.xy), vec4(0.0, 1.0, 0.0, 1.0));
}
