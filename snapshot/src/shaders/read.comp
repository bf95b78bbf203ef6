// Copies every sample of a multisampled plane to a buffer, one sample after another.
// Built with TEXTURE set to each sampled type, and BITS to the function that gives a texel's words.
#version 450
#extension GL_EXT_samplerless_texture_functions : require

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) writeonly buffer Words { uint words[]; };
layout(binding = 1) uniform TEXTURE source;
layout(push_constant) uniform Shape { uint width, height, channels, sample_index, stencil_bit; };

void main() {
    uvec3 at = gl_GlobalInvocationID;
    if (at.x < width && at.y < height) {
        uvec4 texel = BITS(texelFetch(source, ivec2(at.xy), int(at.z)));
        for (uint channel = 0; channel < channels; channel++)
            words[((at.z * height + at.y) * width + at.x) * channels + channel] = texel[channel];
    }
}
