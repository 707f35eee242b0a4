# Error rates down to 1e-7 on 20 graphs of each ensemble, for a cluster: up to about 250
# core-hours. The frames of scale-free.yaml are its first shards' first frames.
extends: scale-free.yaml
name: scale-free-deep
codes:
  short: {seed: {from: 1, to: 20, step: 1}}
  long: {seed: {from: 1, to: 5, step: 1}}
simulations:
  waterfall: {max_frames: 2e8, shards: 4}
  floor: {ebn0_db: [2.2, 2.6, 3.0, 3.3, 3.6, 4.0], max_frames: 1e9, shards: 4}
