#version 450
// Packs each texel of a picture into a word, and adds 1.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D picture;
layout(binding = 1) writeonly buffer Words { uint words[]; };

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    words[at.y * textureSize(picture, 0).x + at.x] = packUnorm4x8(texelFetch(picture, at, 0)) + 1;
}
