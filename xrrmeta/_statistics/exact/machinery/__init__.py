"""What makes the kernels fast, and holds no statistics."""
