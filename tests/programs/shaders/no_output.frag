#version 450
// Writes no colour, as in a pass that is there for depth alone.

void main() {
}
