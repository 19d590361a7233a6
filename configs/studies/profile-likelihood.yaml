# Intervals that do not assume χ² to be a parabola. List some under parameters to do only those.
format_version: 1
extends: ../hybrid.yaml
name: profile-likelihood
description: Intervals of the parameters of the default fit.

sensitivity:
  kind: profile-likelihood
  points: 12
