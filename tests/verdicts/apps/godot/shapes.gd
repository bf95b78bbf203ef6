# Twelve frames with shadows, glow, ambient occlusion and GPU particles.
extends SceneTree

var frame = 0
var stage = Spatial.new()

func _initialize():
	root.add_child(stage)
	add_camera()
	var light = DirectionalLight.new()
	light.shadow_enabled = true
	light.rotation_degrees = Vector3(-50, 30, 0)
	root.add_child(light)
	var ground = MeshInstance.new()
	ground.mesh = PlaneMesh.new()
	ground.scale = Vector3(6, 1, 6)
	ground.translation.y = -1
	stage.add_child(ground)
	for index in 6:
		add_shape(index)
	add_particles()

func add_camera():
	var camera = Camera.new()
	camera.translation = Vector3(0, 2, 6)
	camera.rotation_degrees.x = -15
	root.add_child(camera)
	var environment = Environment.new()
	environment.background_mode = Environment.BG_SKY
	environment.background_sky = ProceduralSky.new()
	environment.background_sky.texture_size = 0
	environment.background_sky.radiance_size = 0
	environment.glow_enabled = true
	environment.ssao_enabled = true
	camera.environment = environment

func add_shape(index):
	var shape = MeshInstance.new()
	shape.mesh = SphereMesh.new() if index % 2 else CubeMesh.new()
	shape.scale *= 0.5
	shape.translation = Vector3(2.5 * cos(index), 0, 2.5 * sin(index))
	var material = SpatialMaterial.new()
	material.albedo_color = Color.from_hsv(index / 6.0, 0.8, 1)
	material.metallic = index / 6.0
	material.roughness = 0.3
	shape.material_override = material
	stage.add_child(shape)

func add_particles():
	var particles = Particles.new()
	particles.amount = 64
	particles.process_material = ParticlesMaterial.new()
	particles.process_material.initial_velocity = 6
	particles.process_material.direction = Vector3.UP
	particles.process_material.scale = 0.08
	particles.draw_pass_1 = CubeMesh.new()
	stage.add_child(particles)

func _idle(_seconds):
	frame += 1
	stage.rotate_y(0.03)
	if frame == 12:
		quit()
