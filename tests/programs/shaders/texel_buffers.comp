#version 450
// Copies one texel a workgroup between buffer views, adding 1.

layout(local_size_x = 1) in;
layout(binding = 0) uniform usamplerBuffer source;
layout(binding = 1, r32ui) uniform writeonly uimageBuffer destination;

void main() {
    int index = int(gl_GlobalInvocationID.x);
    imageStore(destination, index, texelFetch(source, index) + 1u);
}
