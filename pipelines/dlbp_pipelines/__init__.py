"""Luigi tasks and studies."""
