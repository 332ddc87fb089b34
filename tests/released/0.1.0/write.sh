#!/usr/bin/env bash
# How Indri 0.1.0 wrote files/. They are a record of that release: never write them again with a later one.
set -euo pipefail
mkdir files && cd files
export DATAPATH=./
packed=out=stdout

sfsynth nc=3 nt=48 nx=10 x0=50 dx=25 t=0.06,0.12 v=1800,2400 f=35 $packed > gather.rsf
sfqft mu=1,2,3 side=right $packed < gather.rsf > spectrum.rsf

sfsynth nt=48 nx=12 t=0.05,0.12 p=2e-4,-1e-4 f=35 $packed > panel.rsf
sfshearlet nscale=1 $packed < panel.rsf > bands.rsf

sfsynth nt=120 nx=16 x0=50 dx=40 t=0.15,0.3 v=1800,2400 f=25 $packed > cmp.rsf
sfbutterfly_radon inv=y nv=24 v0=1500 dv=50 $packed < cmp.rsf > sparse.rsf
sfbutterfly_radon adj=n $packed < sparse.rsf > predicted.rsf

sfqvscan nv=24 v0=1500 dv=50 $packed < cmp.rsf > scan.rsf
sfvelpick < scan.rsf > picks.rsf
sfqvscan np=24 p0=0.00036 dp=0.000012 < cmp.rsf | sfvelpick $packed > slownesses.rsf
sfqnmo velocity=picks.rsf str=0 $packed < cmp.rsf > flat.rsf
sfqnmo velocity=slownesses.rsf str=0 $packed < cmp.rsf > flat-by-slowness.rsf

sfqorient angle=40 axis=1,2,0 $packed < gather.rsf > tilted.rsf
sfqorient reference=gather.rsf angles=angles.rsf < tilted.rsf > /dev/null

sfsynth nt=20 nx=6 ng=2 t=0.04 v=1500 | sftosegy tape=line.sgy format=1
sffromsegy tape=line.sgy key=offset,fldr tfile=headers.rsf > line.rsf
