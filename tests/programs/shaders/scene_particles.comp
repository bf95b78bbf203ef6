#version 450
// One step of particles in a swirling field.

struct Particle { vec2 position; vec2 velocity; };

layout(local_size_x = 64) in;
layout(binding = 0) buffer Particles { Particle particles[]; };
layout(push_constant) uniform Constants { float seconds; float damping; };

void main() {
    Particle particle = particles[gl_GlobalInvocationID.x];
    vec2 force = 2.0 * vec2(sin(1.3 * particle.position.y), cos(0.7 * particle.position.x));
    particle.velocity = damping * particle.velocity + seconds * force;
    particle.position += seconds * particle.velocity;
    particles[gl_GlobalInvocationID.x] = particle;
}
