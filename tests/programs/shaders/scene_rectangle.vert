#version 450
#extension GL_GOOGLE_include_directive : require
// The rectangle `place`, in texels of a picture of 320, over the rectangle `detail` of a texture.
#include "../scenes/object.glsl"

layout(location = 0) out vec2 uv;

void main() {
    vec2 corner = vec2(0x32 >> gl_VertexIndex & 1, 0x2c >> gl_VertexIndex & 1);
    uv = detail.xy + corner * detail.zw;
    gl_Position = vec4((place.xy + corner * place.zw) / 160.0 - 1.0, 0.0, 1.0);
}
