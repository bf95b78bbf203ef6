// The interface of a fragment shader for a rectangle or the whole picture.
#include "object.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;
