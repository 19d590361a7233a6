# Over the whole range of the priors, which parameters move which observables.
format_version: 1
extends: ../hybrid.yaml
name: sobol
description: Which parameters move which observables, over the priors of the default fit.

sensitivity:
  kind: sobol
  samples: 8192
  outputs: [potential_kV, nu_re_8_Hz, nu_im_8_Hz, attenuation_76_Hz_dB_per_Mm]
