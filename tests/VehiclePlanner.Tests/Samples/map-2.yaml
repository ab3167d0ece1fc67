image: map-2.pgm
mode: trinary
resolution: 0.5
origin: [-1, -0.5, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
format_version: 2
barrier_grey: 80
heights: map-2.pfm
credit: '© A surveyor''s plan'
datum: { latitude: 48, longitude: 11, yawDegrees: 0 }
