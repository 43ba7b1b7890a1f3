"""Questions that take many solves: `compare`, `sweep`, `frontier` and `pace`."""
