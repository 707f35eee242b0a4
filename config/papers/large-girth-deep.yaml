# Frame error rates down to 1e-7, for a cluster: about 50 core-hours.
extends: large-girth.yaml
name: large-girth-deep
simulations:
  waterfall: {ebn0_db: {from: 0.5, to: 3.5, step: 0.5}, max_frames: 1e9, shards: 8}
