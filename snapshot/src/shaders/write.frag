// Writes one sample of every texel from a buffer laid out as read.comp leaves it.
// Built with DEPTH, with STENCIL, or with COLOR set to an output type and FROM_BITS to its conversion.
#version 450

layout(binding = 0) readonly buffer Words { uint words[]; };
layout(push_constant) uniform Shape { uint width, height, channels, sample_index, stencil_bit; };
#ifdef COLOR
layout(location = 0) out COLOR color;
#endif

void main() {
    uvec2 at = uvec2(gl_FragCoord.xy);
    uint first = ((sample_index * height + at.y) * width + at.x) * channels;
    gl_SampleMask[0] = 1 << sample_index;
#if defined(COLOR)
    color = FROM_BITS(uvec4(words[first], words[first + 1], words[first + 2], words[first + 3]));
#elif defined(DEPTH)
    gl_FragDepth = uintBitsToFloat(words[first]);
#else
    // Few devices let a shader export stencil, so it goes in a bit at a time.
    if ((words[first] & stencil_bit) == 0)
        discard;
#endif
}
