#!/usr/bin/env bash
#SBATCH --job-name=malspi-merge
#SBATCH --cpus-per-task=1
# Joins the shards under OUT: merge.sbatch OUT BINARY
set -euo pipefail
exec "$2" merge "$1"
