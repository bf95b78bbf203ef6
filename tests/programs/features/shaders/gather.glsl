// Reads one word through each descriptor of descriptor_buffers.c.

layout(binding = 0) uniform Uniform { uint uniform_word; };
layout(binding = 2) uniform usamplerBuffer texels;
layout(binding = 3, r32ui) readonly uniform uimageBuffer stored_texels;
layout(binding = 4) uniform utexture2D textures[3];
layout(binding = 5, r32ui) readonly uniform uimage2D stored_image;
layout(binding = 6) uniform Inline { uvec4 inline_words; };
layout(set = 1, binding = 0) uniform sampler chosen;
layout(set = 1, binding = 1) uniform usampler2D combined;
layout(set = 2, binding = 0) uniform sampler embedded;

// Beyond the right edge, where a repeating and a clamping sampler differ.
const vec2 OUTSIDE = vec2(1.25, 0.5);

uint gather(uint index) {
    uint words[] = {
        uniform_word,
        texelFetch(texels, 1).x,
        imageLoad(stored_texels, 2).x,
        textureLod(usampler2D(textures[0], chosen), OUTSIDE, 0.0).x,
        textureLod(usampler2D(textures[1], chosen), OUTSIDE, 0.0).x,
        textureLod(usampler2D(textures[2], chosen), OUTSIDE, 0.0).x,
        imageLoad(stored_image, ivec2(0)).x,
        inline_words.z,
        textureLod(combined, OUTSIDE, 0.0).x,
        textureLod(usampler2D(textures[0], embedded), OUTSIDE, 0.0).x,
    };
    return words[index];
}
