# The default fit without each of its targets and priors: who holds what, and who conflicts.
format_version: 1
extends: ../hybrid.yaml
name: leave-one-out
description: The default fit without each target and each prior.

sensitivity:
  kind: leave-one-out
  starts: 12
