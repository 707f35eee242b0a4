# Codes IV and V with the paper's own limits, 100 errors or 1000 frames: about 0.5 core-hours.
extends: compressed-matrices.yaml
name: compressed-matrices-deep
simulations:
  errors-IV: {max_frames: 1000}
  errors-V: {max_frames: 1000, shards: 4}
