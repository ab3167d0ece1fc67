image: map-1.pgm
mode: trinary
resolution: 0.05
origin: [-4512345.678901, 1E-07, 0.1]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
format_version: 1
datum: { latitude: 41.575030034, longitude: -93.75, yawDegrees: 12.5 }
