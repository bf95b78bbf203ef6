"""Takes ten pictures of falling boxes with SAPIEN's deferred renderer."""

import sapien


def main() -> None:
    scene = sapien.Scene()
    scene.add_ground(0)
    scene.set_ambient_light([0.3] * 3)
    scene.add_directional_light([1, 1, -1], [1, 1, 1], shadow=True, shadow_map_size=512)
    for index in range(4):
        builder = scene.create_actor_builder()
        builder.add_box_collision(half_size=[0.2] * 3)
        builder.add_box_visual(half_size=[0.2] * 3, material=[index / 3, 0.3, 1 - index / 3])
        builder.build().set_pose(sapien.Pose([0, index * 0.3 - 0.5, 0.5 + index * 0.5]))
    camera = scene.add_camera("camera", 320, 240, 1, 0.1, 50)
    camera.set_local_pose(sapien.Pose([-3, 0, 1]))
    for _ in range(10):
        for _ in range(5):
            scene.step()
        scene.update_render()
        camera.take_picture()
        camera.get_picture("Color")


if __name__ == "__main__":
    main()
