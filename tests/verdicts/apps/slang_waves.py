"""Runs a SlangPy kernel that writes a buffer and a texture, ten times."""

import numpy
import slangpy

SIDE = 128
SOURCE = """
RWStructuredBuffer<float> sums;
RWTexture2D<float4> picture;
uniform float phase;

[shader("compute")] [numthreads(8, 8, 1)]
void main(uint3 at : SV_DispatchThreadID) {
    float wave = sin(at.x * 0.1 + phase) * cos(at.y * 0.1);
    sums[at.y * 128 + at.x] += wave;
    picture[at.xy] = float4(wave * 0.5 + 0.5, at.x / 128.0, phase / 10, 1);
}
"""


def main() -> None:
    device = slangpy.Device(type=slangpy.DeviceType.vulkan)
    module = device.load_module_from_source("waves", SOURCE)
    kernel = device.create_compute_kernel(device.link_program([module], [module.entry_point("main")]))
    sums = device.create_buffer(data=numpy.zeros(SIDE * SIDE, "f"), usage=slangpy.BufferUsage.unordered_access)
    picture = device.create_texture(
        format=slangpy.Format.rgba32_float, width=SIDE, height=SIDE, usage=slangpy.TextureUsage.unordered_access
    )
    for phase in range(10):
        kernel.dispatch(thread_count=[SIDE, SIDE, 1], vars={"sums": sums, "picture": picture, "phase": float(phase)})
    device.wait()


if __name__ == "__main__":
    main()
