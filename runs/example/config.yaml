# Resolved by kneefit 0.1.0: defaults filled in, files read in. It reruns as it stands.

format_version: 1
name: hybrid-fit
description: Four knees fitted to Ishaq-Jones, the 76 and 82 Hz attenuations and the DC circuit.
radius_km: 6371
current_density_pA_per_m2: 1.3
profile:
  ground_lg_sigma: { start: -14, min: -14.5, max: -13 }
  layers:
    - name: troposphere
      top_km: { start: 10, min: 5, max: 22.5, prior: { mean: 10, sd: 5 } }
      scale_height_km: { start: 4, min: 1, max: 30, prior: { median: 4, factor: 1.65 } }
    - name: stratosphere
      top_km: { start: 35, min: 22.5, max: 45, prior: { mean: 35, sd: 5 } }
      scale_height_km: { start: 4, min: 1, max: 30, prior: { median: 4, factor: 1.65 } }
    - name: stratopause
      top_km: { start: 55, min: 45, max: 65, prior: { mean: 55, sd: 5 } }
      scale_height_km: { start: 4, min: 1, max: 30, prior: { median: 4, factor: 1.65 } }
    - name: mesosphere
      top_km: { start: 75, min: 65, max: 87.5, prior: { mean: 75, sd: 5 } }
      scale_height_km: { start: 4, min: 1, max: 30, prior: { median: 4, factor: 1.65 } }
    - name: ionosphere
      top_km: 100
      scale_height_km: { start: 4, min: 1, max: 30, prior: { median: 4, factor: 1.65 } }
targets:
  - kind: dispersion
    model: ishaq-jones
    band_Hz: [ 4, 50 ]
    re_error: 0.5%
    im_error: 2%
    independent_points: 10
  - kind: attenuation
    frequency_Hz: 76
    dB_per_Mm: 1.08
    error: 25%
  - kind: attenuation
    frequency_Hz: 82
    dB_per_Mm: 1.25
    error: 10%
  - kind: potential
    kV: 247
    error: 10
  - kind: ground-field
    V_per_m: 86
    error: 20
  - kind: conductivity
    height_km: 55
    lg_sigma: -9.35
    error: 0.2
  - kind: magnetic-height
    frequency_Hz: 8
    km: 95
    error: 3
search:
  starts: 32
  seed: 1
  max_iterations: 500
