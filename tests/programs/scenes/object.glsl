// The push constants of a draw: `Object` of canvas.h.

layout(push_constant) uniform Object { vec4 color; vec4 place; vec4 detail; };
