"""Draws a lit Klein bottle off screen with pygfx, ten times, for the benchmark."""

import pygfx
from rendercanvas.offscreen import RenderCanvas


def main() -> None:
    target = RenderCanvas(size=(480, 360))
    renderer = pygfx.WgpuRenderer(target)
    bottle = pygfx.Mesh(pygfx.klein_bottle_geometry(1), pygfx.MeshPhongMaterial(color="teal"))
    scene = pygfx.Scene().add(pygfx.Background.from_color("#302820"), pygfx.DirectionalLight(), bottle)
    camera = pygfx.PerspectiveCamera(50)
    camera.show_object(bottle)
    target.request_draw(lambda: renderer.render(scene, camera))
    for frame in range(10):
        bottle.local.euler_y = frame / 5
        target.draw()


if __name__ == "__main__":
    main()
