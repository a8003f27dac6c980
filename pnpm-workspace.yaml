packages:
  - packages/*

# Any script works in a fresh clone, with no separate install step.
verifyDepsBeforeRun: install

# These work without their install scripts.
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
  - protobufjs
